package linear

import (
	"math"

	"github.com/tristim/tristim/internal/kernel"
)

// lineReader computes the rows of a channel in its own filter's geometry.
type lineReader interface {
	read(y int, dst *line)
}

// lineRing keeps the latest rows of a reader.
type lineRing struct {
	source lineReader
	height int
	lines  []*line
	// rows are the numbers of the rows in lines; -1 for none.
	rows []int
}

func newLineRing(source lineReader, width, height, count int) *lineRing {
	r := &lineRing{source: source, height: height}
	for range count {
		r.lines = append(r.lines, newLine(width))
		r.rows = append(r.rows, -1)
	}
	return r
}

// line returns row y, or the nearest that there is.
func (r *lineRing) line(y int) *line {
	y = min(max(y, 0), r.height-1)
	slot := y % len(r.lines)
	if r.rows[slot] != y {
		r.source.read(y, r.lines[slot])
		r.rows[slot] = y
	}
	return r.lines[slot]
}

// blurred is a channel through a Gaussian. The frame's last rows and columns are repeated beyond it.
type blurred struct {
	source *lineRing
	taps   []float32
	// flagReach is how far a flagged pixel spoils others: two sigmas, beyond which it has a fortieth of the weight.
	flagReach int
	rows      [][]float32
	// columns is a row that has been blurred down the columns, with room for the taps on either side.
	columns []float32
	flagged rowFlags
}

func newBlurred(source lineReader, width, height int, variance float64) *blurred {
	taps := kernel.Gaussian(variance)
	return &blurred{
		source:    newLineRing(source, width, height, len(taps)),
		taps:      taps,
		flagReach: int(math.Ceil(2 * math.Sqrt(variance))),
		rows:      make([][]float32, len(taps)),
		columns:   make([]float32, width+len(taps)-1),
		flagged:   newLine(width).rowFlags,
	}
}

func (b *blurred) read(y int, dst *line) {
	reach, width := len(b.taps)/2, len(dst.values)
	b.flagged.reset()
	for k := range b.taps {
		near := b.source.line(y - reach + k)
		b.rows[k] = near.values
		if near.dirty && max(k-reach, reach-k) <= b.flagReach {
			addFlags(b.flagged.flags, near.flags)
			b.flagged.dirty = true
		}
	}
	inner := b.columns[reach : reach+width]
	kernel.Mix(inner, b.rows, b.taps, 0)
	for k := range reach {
		b.columns[k] = inner[0]
		b.columns[reach+width+k] = inner[width-1]
	}
	kernel.Convolve(dst.values, b.columns, b.taps, b.rows)

	dst.reset()
	if !b.flagged.dirty {
		return
	}
	dst.dirty = true
	for shift := range min(b.flagReach+1, width) {
		addFlags(dst.flags[shift:], b.flagged.flags)
		addFlags(dst.flags[:width-shift], b.flagged.flags[shift:])
	}
}
