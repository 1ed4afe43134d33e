// Tristim is an imaging colorimeter: it turns filter sequences from a monochrome camera into CIE XYZ images.
package main

import (
	"os"

	"github.com/tristim/tristim/cmd/tristim/internal/cli"
)

func main() { os.Exit(cli.Main()) }
