appId: app.hopscope.desktop
directories:
  output: dist
  buildResources: resources/icons
files: [out, resources]
icon: resources/icons/icon.png
npmRebuild: false
publish: null

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableCookieEncryption: true
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Flipping a fuse breaks the ad-hoc signature that an unsigned Apple silicon build needs.
  resetAdHocDarwinSignature: true

fileAssociations:
  - { ext: hopscope, name: Hopscope trace, mimeType: application/x-hopscope, role: Viewer, rank: Owner }
  - { ext: har, name: HTTP archive, mimeType: application/x-har, role: Viewer, rank: Alternate }

mac:
  category: public.app-category.developer-tools
  target: { target: dmg, arch: [arm64, x64] }
win:
  target: nsis
nsis:
  oneClick: false
  # File associations need it.
  perMachine: true
linux:
  category: Development
  maintainer: The Hopscope authors
  target: [AppImage]
