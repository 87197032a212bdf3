import { useReactFlow, useViewportStore, type Viewport } from '@xyflow/react'
import { useEffect, useEffectEvent, useRef } from 'react'
import { type Drawing, HEADER_HEIGHT, PAGE_MARGIN } from '../../shared/layout/drawing'
import { type Box, clamp } from '../../shared/layout/geometry'

/** The stage's size in pixels, and the zoom at which it would like to draw. */
export interface Room {
  width: number
  height: number
  scale: number
}

/** Below this share of its proper size text is hard to read, so a wider drawing is panned instead. */
const SMALLEST_FIT = 0.72
const MARGIN = 36
/** The part of the page that is drawn moves in strides, so that most frames of a pan draw nothing new. */
const STRIDE = 400

/** A finished drawing that is only this much too tall is shrunk to be seen whole. */
const NEARLY_FITS = 0.86
const LARGEST_MAP = 1.3

interface Subject {
  drawing: Drawing
  /** It has lanes, which run down from the top. Otherwise it floats in the middle. */
  inLanes: boolean
  growing: boolean
  focus?: Box
}

function zoomToFit({ drawing, inLanes, growing }: Subject, room: Room): number {
  const [across, down] = [room.width / drawing.width, room.height / drawing.height]
  const smallest = SMALLEST_FIT * Math.sqrt(room.scale)
  if (!inLanes) return clamp(Math.min(across, down), SMALLEST_FIT * room.scale, Math.max(LARGEST_MAP, room.scale))
  const zoom = clamp(across, smallest, room.scale)
  return !growing && down >= NEARLY_FITS * room.scale ? Math.min(zoom, down) : zoom
}

/** Fits the drawing to the room, and keeps `focus` in sight. */
export function useCamera(subject: Subject, room: Room) {
  const { drawing, inLanes, focus } = subject
  const flow = useReactFlow()
  const zoom = zoomToFit(subject, room)
  const [width, height] = [Math.max(drawing.width, room.width / zoom), Math.max(drawing.height, room.height / zoom)]
  const page: Box = { x: (drawing.width - width) / 2, y: inLanes ? 0 : (drawing.height - height) / 2, width, height }

  const framed = (from: Viewport): Viewport => {
    const keepBetween = (at: number, start: number, length: number, first: number, last: number) =>
      Math.max(first - start * from.zoom, Math.min(at, last - (start + length) * from.zoom))
    const top = (PAGE_MARGIN + HEADER_HEIGHT) * from.zoom + MARGIN
    const x = focus ? keepBetween(from.x, focus.x, focus.width, MARGIN, room.width - MARGIN) : from.x
    const y = focus
      ? keepBetween(from.y, focus.y, focus.height, top, room.height - Math.max(MARGIN, (room.height - 400) / 3))
      : from.y
    return {
      zoom: from.zoom,
      x: Math.round(clamp(x, room.width - (page.x + page.width) * from.zoom, -page.x * from.zoom)),
      y: Math.round(clamp(y, room.height - (page.y + page.height) * from.zoom, -page.y * from.zoom)),
    }
  }

  const fit = () => {
    const now = flow.getViewport()
    void flow.setViewport(framed({ zoom, x: now.x, y: (now.y / now.zoom) * zoom }))
  }
  const refit = useEffectEvent(fit)
  const follow = useEffectEvent(() => flow.setViewport(framed(flow.getViewport())))
  useEffect(() => refit(), [zoom, page.x, page.y, room.height, flow.viewportInitialized])
  useEffect(() => void follow(), [focus?.x, focus?.y, focus?.height])

  const first = useRef(framed({ zoom, x: 0, y: 0 }))
  const top = useViewportStore(({ transform: [, y, k] }) => (Math.floor(-y / k / STRIDE) - 0.5) * STRIDE)
  const bottom = useViewportStore(
    ({ transform: [, y, k] }) => (Math.ceil((room.height - y) / k / STRIDE) + 0.5) * STRIDE,
  )
  return { page, fit, opening: first.current, near: { top, bottom } }
}
