// Package configs holds the example settings.
package configs

import "embed"

// Files are the examples: usb3.yaml explains the usual keys, and the other rigs the rest.
//
//go:embed *.yaml
var Files embed.FS
