package lab

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/tristim/tristim/capture"
)

// checkOutputs refuses, before any work is done, an output that would replace an input or that has no folder to go in.
// Empty names are passed over.
func checkOutputs(inputs []string, outputs ...string) error {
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
			if info, err := os.Stat(input); err == nil && os.SameFile(info, existing) {
				return fmt.Errorf("cannot write %s: it is one of the inputs; choose another name", output)
			}
		}
	}
	return nil
}

// shootFiles returns the paths of a shoot's manifest and of every file that it names.
func shootFiles(shoot *capture.Shoot) []string {
	files := []string{shoot.Path(capture.ManifestName)}
	for _, name := range shoot.Files() {
		files = append(files, shoot.Path(name))
	}
	return files
}
