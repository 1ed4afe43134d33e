package linear

import (
	"slices"

	"github.com/tristim/tristim/internal/kernel"
)

// shortcut computes the usual channel in one pass: one exposure, one flat and one or two darks, all stored as plain counts.
// Pixels that are clipped, hot or unlit are only marked, and are computed again the general way.
type shortcut struct {
	kernel.CameraField
	// plain is set if there is neither a response curve nor glare to undo.
	plain  bool
	frames [4]*frame
	marks  kernel.Marks
	part   line
}

// newShortcut returns nil for any other channel.
func newShortcut(c *channel, width int) *shortcut {
	hot := c.darks.hotFrame
	if hot == nil || c.flats == nil || len(c.lights.exposures) > 1 || len(c.flats.exposures) > 1 {
		return nil
	}
	light, flat := c.lights.exposures[0], c.flats.exposures[0]
	response := c.lights.response
	s := &shortcut{
		CameraField: kernel.CameraField{
			FlatField: kernel.FlatField{Clip: c.lights.clip, Hot: c.darks.hotLevel, Dimmest: minFlat},
			Curve:     response.Curve,
			Scales:    [2]float32{response.perCount * float32(light.time), response.perCount * float32(flat.time)},
		},
		plain:  response.perCount == 0 && c.veils == nil,
		frames: [4]*frame{light.frame, flat.frame, hot, hot}, marks: make(kernel.Marks, (width+63)/64),
	}
	if !s.weigh(&s.Light, light) || !s.weigh(&s.Flat, flat) || slices.ContainsFunc(s.frames[:], func(f *frame) bool { return !f.HasCounts() }) {
		return nil
	}
	return s
}

// weigh sets an exposure's weights, or reports that it needs a third dark.
func (s *shortcut) weigh(weights *[3]float32, e exposure) bool {
	other, hot := &s.frames[2], s.frames[3]
	weights[0] = float32(1 / e.time)
	for _, t := range e.dark {
		switch {
		case t.frame == hot:
			weights[2] -= weights[0] * t.weight
		case *other == hot || *other == t.frame:
			*other = t.frame
			weights[1] -= weights[0] * t.weight
		default:
			return false
		}
	}
	return true
}

// read is [channelReader.readGenerally] for a window that streams.
func (s *shortcut) read(r *channelReader, y int, dst *line) {
	w := r.window
	var rows [4][]byte
	for i, f := range s.frames {
		rows[i] = w.counts(f, y)
	}
	dst.reset()
	if s.plain {
		s.Apply(dst.values, s.marks, &rows)
	} else {
		veils := r.veil.wholeRows(y, w.fullWidth)
		s.ApplyVeiled(dst.values, s.marks, &rows, &veils)
	}
	for word := 0; word < len(s.marks); word++ {
		if s.marks[word] == 0 {
			continue
		}
		left := max(64*word-1, 0) // with a neighbour on either side, for mending hot pixels
		for word < len(s.marks) && s.marks[word] != 0 {
			word++
		}
		right := min(64*word+1, w.fullWidth)
		w.left, w.width = left, right-left
		s.part = dst.part(left, right)
		r.readGenerally(y, &s.part)
		dst.dirty = dst.dirty || s.part.dirty
	}
	w.left, w.width = 0, w.fullWidth
}
