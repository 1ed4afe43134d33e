// Package report writes self-contained HTML reports.
package report

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image/jpeg"
	"io"
	"sync"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/plots"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Page is a report of any of these sections.
type Page struct {
	Title       string
	Simulated   bool
	Calibration *Calibration
	Scenes      []*Scene
}

//go:embed page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"swatch": func(lab colorimetry.Lab) string {
			c := preview.Swatch(lab)
			return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
		},
		"optional": func(v *float64) string {
			if v == nil {
				return "–"
			}
			return fmt.Sprintf("%.2f", *v)
		},
		"svg": func(f *plots.Figure) (template.URL, error) {
			data, err := f.SVG()
			return dataURL("image/svg+xml", data), err
		},
	}).Parse(pageSource))
})

// Write writes the page atomically.
func (p Page) Write(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return pageTemplate().Execute(w, p) })
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

// Picture is a preview, with the size of the part of the image that it shows.
type Picture struct {
	URL           template.URL
	Width, Height int
}

func newPicture(ctx context.Context, img *xyzimage.Image) (Picture, error) {
	const side, quality = 1100, 92
	small, factor, err := preview.Shrink(ctx, img, side)
	if err != nil {
		return Picture{}, err
	}
	var buffer bytes.Buffer
	err = jpeg.Encode(&buffer, preview.SRGB(small, img.Metadata.White, 0), &jpeg.Options{Quality: quality})
	return Picture{dataURL("image/jpeg", buffer.Bytes()), small.Width * factor, small.Height * factor}, err
}
