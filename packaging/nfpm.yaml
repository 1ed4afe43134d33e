# Read by packaging/deb, which sets the variables and lays the files out in STAGE.
name: tristim
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: science
priority: optional
maintainer: The tristim authors <tristim@example.org>
license: MIT
description: |-
  imaging colorimeter
  Drives a monochrome camera, a filter wheel and a spectroradiometer, and turns
  filter sequences into calibrated CIE XYZ images and their gamuts.
depends: [libc6] # its loader opens libusb at run time
recommends: [libusb-1.0-0]
suggests: [gphoto2, libraw-bin, indi-bin, argyll]
contents:
  - {src: "${STAGE}/usr", dst: /usr, type: tree, expand: true}
scripts:
  postinstall: packaging/postinst
  preremove: packaging/prerm
  postremove: packaging/postrm
