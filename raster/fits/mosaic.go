package fits

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
)

// describeMosaic reads the pattern of a colour sensor, and the order of the rows.
func describeMosaic(primary, own header) (pattern string, bottomUp bool) {
	h := maps.Clone(primary)
	maps.Copy(h, own)
	bottomUp = strings.EqualFold(h["ROWORDER"], "BOTTOM-UP")
	stated := strings.ToUpper(h["BAYERPAT"])
	if slices.Contains([]string{"NONE", "MONO", "INVALID"}, stated) {
		return "", bottomUp
	}
	if len(stated) != 4 {
		return stated, bottomUp
	}
	parity := func(keyword, other string) int {
		offset, _ := h.number(keyword)
		otherOffset, _ := h.number(other)
		return int(math.Abs(math.Mod(cmp.Or(offset, otherOffset), 2)))
	}
	shift := 2*parity("YBAYROFF", "BAYOFFY") + parity("XBAYROFF", "BAYOFFX")
	moved := make([]byte, 4)
	for place := range moved {
		moved[place] = stated[place^shift]
	}
	return string(moved), bottomUp
}
