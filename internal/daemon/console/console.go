// Package console holds the lab console: the pages, styles and scripts that the daemon serves.
package console

import "embed"

// Files is the console, with index.html at its root.
//
//go:embed *.html
var Files embed.FS
