package lab

import (
	"context"
	"fmt"
	"strings"

	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Format is a kind of file that an image can be exported as.
type Format struct {
	Name        string `json:"name"`
	Description string `json:"description"`
	Extension   string `json:"extension"`
}

// Formats lists the export formats.
func Formats() []Format { return []Format{{"tiff", "Float XYZ in a TIFF", ".tif"}} }

// FindFormat returns the format of a name.
func FindFormat(name string) (Format, error) {
	var names []string
	for _, format := range Formats() {
		if strings.EqualFold(format.Name, name) {
			return format, nil
		}
		names = append(names, format.Name)
	}
	return Format{}, Invalid(fmt.Errorf("unknown format %q: use %s", name, strings.Join(names, ", ")))
}

// ExportRequest asks for an image in another format.
type ExportRequest struct {
	Image, Format, Output string
}

// ExportResult describes an exported file.
type ExportResult struct {
	File          string `json:"file"`
	ClippedPixels int    `json:"clipped_pixels"`
}

// Export writes an image in another format.
func Export(ctx context.Context, request ExportRequest) (*ExportResult, error) {
	img, err := xyzimage.Open(request.Image)
	if err != nil {
		return nil, err
	}
	defer img.Close()
	return &ExportResult{File: request.Output}, xyzimage.Write(ctx, request.Output, img)
}
