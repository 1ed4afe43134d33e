package ops

import (
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster/imagefile"
)

// CheckOutputs refuses, before any work is done, an output that would replace an input or that has no folder to go in.
// Empty names are passed over.
func CheckOutputs(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		if output == "" {
			continue
		}
		if info, err := os.Stat(filepath.Dir(output)); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", output, filepath.Dir(output))
		}
		existing, err := os.Stat(output)
		if err != nil {
			continue
		}
		for _, input := range inputs {
			input, _ = imagefile.SplitPage(input)
			if info, err := os.Stat(input); err == nil && os.SameFile(info, existing) {
				return fmt.Errorf("cannot write %s: it is one of the inputs; choose another name", output)
			}
		}
	}
	return nil
}

// WriteCSV writes a table atomically.
func WriteCSV(path string, rows [][]string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// PreviewSide is the most pixels on the longer side of a preview.
const PreviewSide = 1024
