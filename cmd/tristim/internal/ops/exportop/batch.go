package exportop

import (
	"context"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/pipeline/encoding"
	"github.com/tristim/tristim/warn"
)

// RunAll exports images into the folder request.Output, as [ops.RunBatch] does.
func RunAll(ctx context.Context, images []string, request Request, progress func(string)) (*ops.Batch[*Result], error) {
	folder := request.Output
	request.Output = ""
	format, err := request.check()
	if err != nil {
		return nil, err
	}
	request.otherInputs = images
	return ops.RunBatch(ctx, images, folder, FileName("", format), progress, func(image, output string) (*Result, warn.List, error) {
		request.Image, request.Output = image, output
		result, err := Run(ctx, request)
		if err != nil {
			return nil, nil, err
		}
		return result, result.WarningDetails, nil
	})
}

// FileName returns the name of an image's export. It names the format too, unless the extension does.
func FileName(name string, format encoding.Format) string {
	if format.Extension == "."+format.Name {
		return name + format.Extension
	}
	return name + "." + format.Name + format.Extension
}
