package gamut

import (
	"fmt"

	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/hull"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/warn"
)

// Save writes the result atomically, as a saved gamut.
func (r *Result) Save(path string) error { return atomicfile.WriteJSON(path, r) }

// Load reads a saved gamut.
func Load(path string) (*Result, error) {
	saved, err := jsonfile.Read[Result](path, "saved gamut", formatVersion)
	if err != nil {
		return nil, err
	}
	if saved.Format != formatName || saved.MinCount < 1 || saved.MinCount > MostMinCount || !isUsableLight(saved.Light) {
		return nil, fmt.Errorf("%s is neither an image nor a saved gamut", path)
	}
	if saved.HullVertices == nil {
		saved.supplyHull(path)
	}
	return saved, nil
}

// supplyHull completes a gamut from a release that knew no hull, and only the paper's way of choosing pixels.
func (r *Result) supplyHull(path string) {
	var colours hull.Builder
	var hasPixels bool
	for c := range r.Gamut().Colours() {
		colours.Add(c.Lab)
		hasPixels = hasPixels || c.Pixel != nil
	}
	envelope := envelope{Hull: colours.Hull()}
	r.HullVolume = envelope.Volume()
	r.HullVertices = envelope.colours()
	if hasPixels {
		r.Edges = string(PaperEdges)
		r.Images = []ImageSummary{{Source: path, Edges: PaperEdges}}
	}
	warn.Record(&r.Warnings, &r.WarningDetails, warn.Note("gamut-hull-of-cells",
		"%s was saved without a hull, so that of its cells stands in, which may be smaller", path))
}
