const STEPS = [
  { x: 26, y: 56, title: 'Sign in' },
  { x: 26, y: 132, title: 'Exchange' },
  { x: 256, y: 170, title: 'Present' },
  { x: 256, y: 246, title: 'Call the API' },
]

const TOKENS = [
  { path: 'M98 92v38', x: 98, y: 109, text: 'token for A' },
  { path: 'M170 150h149q9 0 9 9v9', x: 232, y: 150, text: 'JWT grant' },
  { path: 'M328 206v38', x: 328, y: 223, text: 'token for B' },
]

/** The idea behind the app, in four cards. */
export function ChainPicture() {
  return (
    <svg
      className="chain-picture"
      viewBox="0 0 426 304"
      role="img"
      aria-label="A token for domain A is exchanged for a grant, which buys a token for domain B."
    >
      {['A', 'B'].map((letter, place) => (
        <g key={letter} data-hue={place} transform={`translate(${place * 230})`}>
          <rect className="chain-picture-band" width={196} height={304} rx={16} />
          <text className="chain-picture-domain eyebrow" x={26} y={32}>
            Trust domain {letter}
          </text>
        </g>
      ))}
      {TOKENS.map(({ path, x, y, text }) => (
        <g key={text} className="chain-picture-token">
          <path d={path} />
          <rect x={x - 40} y={y - 9} width={80} height={20} rx={10} />
          <text x={x} y={y + 5}>
            {text}
          </text>
        </g>
      ))}
      {STEPS.map(({ x, y, title }, place) => (
        <g key={title} className="chain-picture-step" transform={`translate(${x} ${y})`}>
          <rect width={144} height={36} rx={9} />
          <text x={14} y={23}>
            <tspan>{place + 1}</tspan>
            <tspan x={32}>{title}</tspan>
          </text>
        </g>
      ))}
    </svg>
  )
}
