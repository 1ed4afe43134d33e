// Package console holds the lab console: the pages, styles and scripts that the daemon serves.
package console

import "embed"

// Files is the console, with index.html at its root.
//
//go:embed index.html icon.svg css js
var Files embed.FS
