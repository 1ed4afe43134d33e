package station

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/pipeline/encoding"
)

// ExportPath returns the path of a file among the exports, whose name is a checked one with suffixes.
func (f Folder) ExportPath(file string) (string, error) {
	const longestSuffixes = 64
	if len(file) > longestName+longestSuffixes || !goodName.MatchString(file) || deviceName.MatchString(file) {
		return "", ops.Invalid(fmt.Errorf("%.120q is not the name of an export", file))
	}
	return f.Path(Exports, file), nil
}

// FindFormat returns the format of a name, which may be that of a cube of spectra.
func FindFormat(name string) (format encoding.Format, isCube bool, err error) {
	for _, cube := range exportop.CubeFormats() {
		if strings.EqualFold(cube.Name, name) {
			return cube, true, nil
		}
	}
	format, err = exportop.FindFormat(name)
	return format, false, err
}

// Export exports one of the folder's images into its exports. The result names the file there.
func (f Folder) Export(ctx context.Context, image string, request exportop.Request) (*exportop.Result, error) {
	format, isCube, err := FindFormat(request.Format)
	if err != nil {
		return nil, err
	}
	if isCube {
		request.Image, request.Calibration, err = f.sourcesOf(image)
	} else {
		request.Image, err = f.ImagePath(image)
	}
	if err != nil {
		return nil, err
	}
	var options []string
	if request.Look.Any() {
		options = append(options, request.Look.String())
	}
	if o := request.Options; o != (encoding.Options{}) || request.White != nil {
		options = append(options, fmt.Sprint(o.Space, o.Half, o.Adaptation, o.Region, o.Grid, request.White))
	}
	if request.KeepFocus {
		options = append(options, "keep focus")
	}
	name := image
	if options != nil {
		name += "-" + fingerprint(append([]string{image}, options...)...)
	}
	file := exportop.FileName(name, format)
	request.Output = f.Path(Exports, file)
	result, err := exportop.Run(ctx, request)
	if err == nil {
		result.File = file
	}
	return result, err
}

// Gamut finds the gamut of some of the folder's images, and writes its plots, tables and report into the exports.
func (f Folder) Gamut(ctx context.Context, images []string, request gamutop.Request) (*gamutop.Result, error) {
	if err := f.prepareGamut(&request, images, gamutName(images, request)); err != nil {
		return nil, err
	}
	if len(images) == 1 {
		request.Mask = f.Path(Exports, request.Prefix+"mask.png")
	}
	result, err := gamutop.Run(ctx, request)
	if err != nil {
		return nil, err
	}
	if request.Mask != "" {
		result.Files = append(result.Files, filepath.Base(request.Mask))
	}
	result.Files = append(result.Files, filepath.Base(request.Report))
	return result, nil
}

// CompareGamuts is [Folder.Gamut] with the images side by side, not merged.
func (f Folder) CompareGamuts(ctx context.Context, images []string, request gamutop.Request) (*gamutop.Comparison, error) {
	if err := f.prepareGamut(&request, images, gamutName(images, request)+"-apart"); err != nil {
		return nil, err
	}
	result, err := gamutop.Compare(ctx, request)
	if err != nil {
		return nil, err
	}
	result.Files = append(result.Files, filepath.Base(request.Report))
	return result, nil
}

func (f Folder) prepareGamut(request *gamutop.Request, images []string, name string) error {
	for _, image := range images {
		path, err := f.ImagePath(image)
		if err != nil {
			return err
		}
		request.Files = append(request.Files, path)
	}
	request.Plots, request.Prefix = f.Path(Exports, ""), name+"."
	request.Report = f.Path(Exports, request.Prefix+"report.html")
	return nil
}

// gamutName is that of the only image, unless the gamut is of several or was asked for with options.
func gamutName(images []string, request gamutop.Request) string {
	options := []string{request.Illuminant, string(request.Adaptation)}
	if request.Edges != "" && request.Edges != "auto" {
		options = append(options, string(request.Edges))
	}
	switch {
	case len(images) > 1:
		return fmt.Sprintf("%s+%d-%s", images[0], len(images)-1, fingerprint(slices.Concat(images, options)...))
	case strings.Join(options, "") != "":
		return images[0] + "-" + fingerprint(options...)
	}
	return images[0]
}

// fingerprint tells the files of one request from those of another on the same image.
func fingerprint(parts ...string) string {
	return fmt.Sprintf("%.4x", sha256.Sum256(fmt.Appendf(nil, "%q", parts)))
}
