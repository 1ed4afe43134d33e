// Crosscheck type-checks the module and its dependencies for other systems, in a fraction of the time that compiling takes.
//
//	go run ./cmd/tristim/internal/crosscheck windows/amd64 darwin/arm64
package main

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/tools/go/packages"
)

func main() {
	for _, target := range os.Args[1:] {
		if err := check(target); err != nil {
			fmt.Fprintf(os.Stderr, "crosscheck: %s: %v\n", target, err)
			os.Exit(1)
		}
	}
}

func check(target string) error {
	system, processor, _ := strings.Cut(target, "/")
	config := &packages.Config{
		Mode: packages.LoadAllSyntax &^ packages.NeedTypesInfo,
		Env:  append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0"),
	}
	loaded, err := packages.Load(config, "github.com/tristim/tristim/cmd/tristim")
	if err != nil {
		return err
	}
	if count := packages.PrintErrors(loaded); count > 0 {
		return fmt.Errorf("%d errors", count)
	}
	return nil
}
