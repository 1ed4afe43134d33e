// Package importop makes a shoot from loose frames, going by their headers, their names and what the user says.
//
// What those leave open or disagree on is an error that names the flag of `tristim import` that settles it.
package importop

import (
	"context"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/warn"
)

// Options are what the user says of the frames.
type Options struct {
	// Filters are the filters in order. If no light frame names its filter, the frames take them in turn.
	Filters   []string
	Exposures []Exposure
	Gains     []Gain
	Patterns  []Pattern
	// Exclude holds wildcards for the names of files to leave out.
	Exclude []string
	// Prefer is Header or Name, to settle disagreements between them, or empty.
	Prefer Source
	// Bayer is the pattern of every one-channel frame, or [NoBayer]. If it is empty, the headers say.
	Bayer string
	// Bands chooses among the channels of colour pictures and cubes, by number, wavelength or name.
	Bands    []string
	BandAxis BandAxis
	// Bracket says that colour pictures or cubes that name no filter are exposures through one.
	Bracket bool
	// Manifest holds all but the frames. The files that it names are paths to be brought into the shoot.
	Manifest capture.Manifest
}

// Source is where a fact about a frame came from.
type Source string

// The sources. A fact that is not known has none.
const (
	Header Source = "header"
	Name   Source = "name"
	Folder Source = "folder"
	Flag   Source = "flag"
	Order  Source = "order"
	// FromChannel is the source of a filter that is a channel of a colour picture or a cube.
	FromChannel Source = "channel"
)

// Fact is a value and its source.
type Fact[T comparable] struct {
	Value T      `json:"value"`
	From  Source `json:"from,omitempty"`
}

func (f Fact[T]) known() bool { return f.From != "" }

// stated returns a fact that is known unless its value is zero.
func stated[T comparable](value T, from Source) Fact[T] {
	var zero T
	if value == zero {
		return Fact[T]{}
	}
	return Fact[T]{Value: value, From: from}
}

// Frame is what was concluded of one picture.
type Frame struct {
	Path string `json:"path"`
	// Page counts from 1 in a stack, and is otherwise 0.
	Page int `json:"page,omitempty"`
	// Channel names the one that the frame is, of a picture that has several.
	Channel    string                  `json:"channel,omitempty"`
	Kind       Fact[capture.FrameKind] `json:"kind"`
	Filter     Fact[string]            `json:"filter"`
	Exposure   Fact[capture.Seconds]   `json:"exposure"`
	BlackLevel Fact[float64]           `json:"black_level"`
	Saturation Fact[float64]           `json:"saturation"`
	Gain       Fact[capture.Gain]      `json:"gain"`

	picture *picture
	// channel is the place of Channel among those chosen, and group the filter or light that the whole picture had.
	channel int
	group   string
}

// Plan is a shoot that has not been written yet.
type Plan struct {
	Filters []string `json:"filters"`
	Frames  []Frame  `json:"frames"`
	Skipped []string `json:"skipped"`
	warn.Log

	options Options
	// split is nil if the frames are monochrome.
	split *split
}

// NewPlan reads files, and the files in and below folders, and concludes what each is.
func NewPlan(ctx context.Context, paths []string, options Options) (*Plan, error) {
	p := &Plan{Skipped: []string{}, Log: warn.NewLog(), options: options}
	if err := p.checkOptions(); err != nil {
		return nil, err
	}
	files, err := p.list(paths)
	if err != nil {
		return nil, err
	}
	if err := p.read(ctx, files); err != nil {
		return nil, err
	}
	if err := p.settleChannels(ctx); err != nil {
		return nil, err
	}
	if err := p.checkPlaces(); err != nil {
		return nil, err
	}
	if err := p.settleExposures(); err != nil {
		return nil, err
	}
	if err := p.checkGains(); err != nil {
		return nil, err
	}
	return p, p.checkMosaic()
}
