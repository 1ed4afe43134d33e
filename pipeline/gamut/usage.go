package gamut

import (
	"math"

	"github.com/tristim/tristim/internal/kernel"
)

// colourfulChroma is the C* from which a pixel is colourful.
const colourfulChroma = 20

// Colourful counts the pixels of C* 20 or more, but for those in excluded regions or out of frame.
type Colourful struct {
	Total int64 `json:"total"`
	Used  int64 `json:"used"`
}

func (c *Colourful) add(other Colourful) {
	c.Total += other.Total
	c.Used += other.Used
}

// usedShare is a percentage, and 100 if there are no such pixels.
func (c Colourful) usedShare() float64 {
	if c.Total == 0 {
		return 100
	}
	return 100 * float64(c.Used) / float64(c.Total)
}

// usageTally notes what a tally's gamut misses.
type usageTally struct {
	colourful Colourful
	// missed is the highest squared chroma in each bin among the colourful pixels that were left out.
	missed [tallyBins]float32
	marks  bitRow
	bins   []int32
}

func newUsageTally(width int) *usageTally {
	u := &usageTally{marks: newBitRow(width), bins: make([]int32, width)}
	for bin := range u.missed {
		u.missed[bin] = colourfulChroma * colourfulChroma
	}
	return u
}

func (u *usageTally) countColourful(lab *planes) int64 {
	kernel.MarkChroma(u.marks, lab[1], lab[2], colourfulChroma*colourfulChroma)
	return u.marks.count(len(lab[1]))
}

// addUsed counts pixels that each stand for a number of them.
func (u *usageTally) addUsed(lab *planes, weight int64) {
	count := weight * u.countColourful(lab)
	u.colourful.add(Colourful{Total: count, Used: count})
}

func (u *usageTally) addLeftOut(lab *planes) {
	count := u.countColourful(lab)
	if count == 0 {
		return
	}
	// What is not a number is not colourful.
	kernel.MarkChroma(u.marks, lab[1], lab[2], math.MaxFloat32)
	u.colourful.Total += count - u.marks.count(len(lab[1]))
	kernel.FindNotable(u.marks, u.bins, lab, u.missed[:])
	for i := range u.marks.ones(len(lab[0])) {
		squared := lab[1][i]*lab[1][i] + lab[2][i]*lab[2][i]
		if squared > u.missed[u.bins[i]] && squared < math.MaxFloat32 {
			u.missed[u.bins[i]] = squared
		}
	}
}

func (u *usageTally) merge(other *usageTally) {
	u.colourful.add(other.colourful)
	for bin, squared := range other.missed {
		u.missed[bin] = max(u.missed[bin], squared)
	}
}

// keptShare compares the cells with those that the colourful pixels left out would have added to, by their squared
// chromas, as a percentage. It finds a small vivid thing that is lost beside a large one that is used.
func (u *usageTally) keptShare(best *[tallyCells][]candidate) float64 {
	var all [tallyCells]float32
	for bin, squared := range u.missed {
		if squared > colourfulChroma*colourfulChroma {
			all[cellOfBin(bin)] = max(all[cellOfBin(bin)], squared)
		}
	}
	var kept, possible float64
	for cell, candidates := range best {
		var used float32
		if len(candidates) > 0 {
			used = candidates[0].squaredChroma
		}
		kept += float64(used)
		possible += float64(max(used, all[cell]))
	}
	if possible == 0 {
		return 100
	}
	return 100 * kept / possible
}
