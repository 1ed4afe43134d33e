package raster

import (
	"bytes"
	"sort"
)

// Flags say why a pixel's value is not a measurement. Zero is a good pixel.
type Flags = uint8

// The reasons for which a pixel is flagged.
const (
	Clipped Flags = 1 << iota // the sensor saturated in every exposure of some filter
	Outside                   // some filter did not see it: shifted out of frame, or unlit in the flat
)

// Mask holds the flags of an image as runs, so that it stays small. A nil Mask flags nothing.
// Different rows may be set from different goroutines.
type Mask struct {
	rows [][]Run
}

// Run is the pixels X0 to X1-1 of a row, which share their flags.
type Run struct {
	X0, X1 int32
	Flags  Flags
}

// NewMask returns a mask of the given height that flags nothing.
func NewMask(height int) *Mask { return &Mask{rows: make([][]Run, height)} }

var goodPixels [64]Flags

// SetRow replaces the flags of row y.
func (m *Mask) SetRow(y int, flags []Flags) {
	var runs []Run
	for x := 0; x < len(flags); {
		if bytes.HasPrefix(flags[x:], goodPixels[:]) {
			x += len(goodPixels)
			continue
		}
		start := x
		for x < len(flags) && flags[x] == flags[start] {
			x++
		}
		if flags[start] != 0 {
			runs = append(runs, Run{int32(start), int32(x), flags[start]})
		}
	}
	m.rows[y] = runs
}

// Runs returns the flagged runs of row y from left to right. The caller must not change them.
func (m *Mask) Runs(y int) []Run {
	if m == nil {
		return nil
	}
	return m.rows[y]
}

// Row fills dst, one element a pixel, with the flags of row y.
func (m *Mask) Row(y int, dst []Flags) {
	clear(dst)
	for _, run := range m.Runs(y) {
		for x := run.X0; x < run.X1; x++ {
			dst[x] = run.Flags
		}
	}
}

// At returns the flags of one pixel.
func (m *Mask) At(x, y int) Flags {
	runs := m.Runs(y)
	i := sort.Search(len(runs), func(i int) bool { return int(runs[i].X1) > x })
	if i < len(runs) && int(runs[i].X0) <= x {
		return runs[i].Flags
	}
	return 0
}

// Count returns the number of pixels that carry any of the given flags.
func (m *Mask) Count(flags Flags) int {
	if m == nil {
		return 0
	}
	n := 0
	for _, runs := range m.rows {
		for _, run := range runs {
			if run.Flags&flags != 0 {
				n += int(run.X1 - run.X0)
			}
		}
	}
	return n
}
