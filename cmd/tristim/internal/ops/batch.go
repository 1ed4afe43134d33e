package ops

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/warn"
)

// Batch holds the results of an operation on several inputs.
type Batch[R any] struct {
	Files  []R       `json:"files"`
	Failed []Failure `json:"failed"`
	warn.Log
}

// Failure is an image, or a shoot, that an operation failed on.
type Failure struct {
	Image string `json:"image"`
	Error string `json:"error"`
}

// IsBatch reports whether the results of some inputs are to go into output as a folder.
func IsBatch(inputs []string, output string) bool {
	return len(inputs) > 1 || IsFolder(output) || output != "" && os.IsPathSeparator(output[len(output)-1])
}

// RunBatch makes a folder, and runs an operation on each input with an output there, whose name is the input's with a suffix.
// It carries on past an input that fails, and tells progress of each step.
func RunBatch[R any](
	ctx context.Context, inputs []string, folder, suffix string, progress func(string), run func(input, output string) (R, warn.List, error),
) (*Batch[R], error) {
	outputs, err := planBatch(inputs, folder, suffix)
	if err != nil {
		return nil, err
	}
	batch := &Batch[R]{Files: []R{}, Failed: []Failure{}, Log: warn.NewLog()}
	for i, input := range inputs {
		progress(fmt.Sprintf("[%d/%d] %s", i+1, len(inputs), input))
		result, warnings, err := run(input, outputs[i])
		if err != nil && ctx.Err() != nil {
			return nil, err
		}
		if err != nil {
			progress("failed: " + err.Error())
			batch.Failed = append(batch.Failed, Failure{Image: input, Error: err.Error()})
			continue
		}
		batch.Warn(warnings.About(input)...)
		batch.Files = append(batch.Files, result)
	}
	return batch, nil
}

// planBatch makes the folder, and returns the file that each input will have in it.
func planBatch(inputs []string, folder, suffix string) ([]string, error) {
	if !IsFolder(folder) && (Exists(folder) || strings.EqualFold(filepath.Ext(folder), filepath.Ext(suffix))) {
		return nil, Invalid(fmt.Errorf("several images need a folder to go in, and %s names a file", folder))
	}
	outputs := make([]string, len(inputs))
	takenBy := map[string]string{}
	for i, input := range inputs {
		outputs[i] = filepath.Join(folder, inputName(input)+suffix)
		key := strings.ToLower(outputs[i]) // some file systems ignore case
		if other, taken := takenBy[key]; taken {
			return nil, Invalid(fmt.Errorf("%s and %s would both become %s: send them into different folders", other, input, outputs[i]))
		}
		takenBy[key] = input
	}
	return outputs, os.MkdirAll(folder, 0o777)
}

// inputName is the name of a folder, or that of a file without its extension. A shoot's manifest stands for its folder.
func inputName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if filepath.Base(path) == capture.ManifestName {
		path = filepath.Dir(path)
	}
	if IsFolder(path) {
		return filepath.Base(path)
	}
	return Stem(path)
}
