// Package report writes self-contained HTML reports.
package report

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/jpeg"
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/tristim/tristim/cmd/tristim/internal/plots"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/pipeline/xyzimage"
)

// Page is a report of any of these sections.
type Page struct {
	Title       string
	Simulated   bool
	Camera      *Camera
	Calibration *Calibration
	// Comparisons show what the corrections of the lens and the sensor did.
	Comparisons []Comparison
	Scenes      []*Scene
}

//go:embed page.html
var pageSource string

//go:embed solid.js
var solidScript string

// ScriptHash names a page's only script for a content security policy.
func ScriptHash() string {
	sum := sha256.Sum256([]byte(solidScript))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"swatch":        func(lab colorimetry.Lab) string { return preview.Hex(preview.Swatch(lab)) },
		"solidScript":   func() template.JS { return template.JS(solidScript) },
		"withoutFolder": withoutFolder,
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

// withoutFolder shortens a warning that begins with a file's whole path, since a report is read on other computers.
func withoutFolder(warning string) string {
	subject, text, found := strings.Cut(warning, ": ")
	if !found || !filepath.IsAbs(subject) || !fileExtension.MatchString(subject) {
		return warning
	}
	return filepath.Base(subject) + ": " + text
}

var fileExtension = regexp.MustCompile(`\.[[:alpha:]]+$`)

// Write writes the page atomically.
func (p Page) Write(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return pageTemplate().Execute(w, p) })
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

const pictureSide = 1100

// Picture is a preview, with the size of the part of the image that it shows.
type Picture struct {
	URL    template.URL `json:"picture"`
	Width  int          `json:"width"`
	Height int          `json:"height"`
}

func newPicture(ctx context.Context, img *xyzimage.Image) (Picture, error) {
	small, factor, err := preview.Shrink(ctx, img, pictureSide)
	if err != nil {
		return Picture{}, err
	}
	return NewPicture(preview.SRGB(small, img.Metadata.White, 0), factor)
}

// NewPicture embeds a rendering that was reduced by a factor.
func NewPicture(rendering image.Image, factor int) (Picture, error) {
	const quality = 92
	var buffer bytes.Buffer
	err := jpeg.Encode(&buffer, rendering, &jpeg.Options{Quality: quality})
	size := rendering.Bounds().Size().Mul(factor)
	return Picture{URL: dataURL("image/jpeg", buffer.Bytes()), Width: size.X, Height: size.Y}, err
}
