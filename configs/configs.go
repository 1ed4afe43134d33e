// Package configs holds the example settings.
package configs

import "embed"

// Files are the examples: usb3.yaml explains every key, and paper.yaml and sim.yaml are other rigs.
//
//go:embed *.yaml
var Files embed.FS
