package exportop

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/warn"
)

// Batch describes the exports of several images.
type Batch struct {
	Files  []*Result `json:"files"`
	Failed []Failure `json:"failed"`
	warn.Log
}

// Failure is an image that could not be exported.
type Failure struct {
	Image string `json:"image"`
	Error string `json:"error"`
}

// IsBatch reports whether images are to be exported into output as a folder.
func IsBatch(images []string, output string) bool {
	return len(images) > 1 || ops.IsFolder(output) || output != "" && os.IsPathSeparator(output[len(output)-1])
}

// RunAll exports images into the folder request.Output, which it makes if need be. It carries on past an image
// that fails, and tells progress of each step.
func RunAll(ctx context.Context, images []string, request Request, progress func(string)) (*Batch, error) {
	outputs, err := request.planBatch(images)
	if err != nil {
		return nil, err
	}
	batch := &Batch{Files: []*Result{}, Failed: []Failure{}, Log: warn.NewLog()}
	request.otherInputs = images
	for i, image := range images {
		progress(fmt.Sprintf("[%d/%d] %s", i+1, len(images), image))
		request.Image, request.Output = image, outputs[i]
		result, err := Run(ctx, request)
		if err != nil && ctx.Err() != nil {
			return nil, err
		}
		if err != nil {
			progress("failed: " + err.Error())
			batch.Failed = append(batch.Failed, Failure{Image: image, Error: err.Error()})
			continue
		}
		batch.Warn(result.WarningDetails.About(image)...)
		batch.Files = append(batch.Files, result)
	}
	return batch, nil
}

// planBatch makes the folder, and returns the file that each image will have in it.
func (r Request) planBatch(images []string) ([]string, error) {
	folder := r.Output
	r.Output = ""
	format, err := r.check()
	if err != nil {
		return nil, err
	}
	if !ops.IsFolder(folder) && (ops.Exists(folder) || strings.EqualFold(filepath.Ext(folder), format.Extension)) {
		return nil, ops.Invalid(fmt.Errorf("several images need a folder to go in, and %s names a file", folder))
	}
	outputs, takenBy := make([]string, len(images)), map[string]string{}
	for i, image := range images {
		outputs[i] = filepath.Join(folder, FileName(inputName(image), format))
		key := strings.ToLower(outputs[i]) // some file systems ignore case
		if other, taken := takenBy[key]; taken {
			return nil, ops.Invalid(fmt.Errorf("%s and %s would both become %s: export them into different folders", other, image, outputs[i]))
		}
		takenBy[key] = image
	}
	return outputs, os.MkdirAll(folder, 0o777)
}

// inputName is the name of a folder, or that of a file without its extension.
func inputName(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if ops.IsFolder(path) {
		return filepath.Base(path)
	}
	return ops.Stem(path)
}

// FileName returns the name of an image's export. It names the format too, unless the extension does.
func FileName(name string, format encoding.Format) string {
	if format.Extension == "."+format.Name {
		return name + format.Extension
	}
	return name + "." + format.Name + format.Extension
}
