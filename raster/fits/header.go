package fits

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/raster/internal/stream"
)

const (
	cardBytes       = 80
	keywordBytes    = 8
	maxHeaderBlocks = 10_000
)

// header holds the first value of each keyword, without quotes or comment.
type header map[string]string

// readHeader returns the header at an offset, and the offset of its data.
func readHeader(src io.ReaderAt, at int64) (header, int64, error) {
	h, block := header{}, make([]byte, blockBytes)
	for range maxHeaderBlocks {
		if err := stream.ReadAt(src, block, at); err != nil {
			return nil, 0, err
		}
		at += blockBytes
		for card := range slices.Chunk(block, cardBytes) {
			keyword := strings.ToUpper(strings.Trim(string(card[:keywordBytes]), " \x00"))
			if keyword == "END" {
				return h, at, nil
			}
			if _, seen := h[keyword]; !seen && card[keywordBytes] == '=' {
				h[keyword] = parseValue(string(card[keywordBytes+1:]))
			}
		}
	}
	return nil, 0, damaged("its header has no END")
}

// parseValue drops the comment after a value. Within a string, two quotes stand for one.
func parseValue(field string) string {
	rest, quoted := strings.CutPrefix(strings.TrimSpace(field), "'")
	if !quoted {
		value, _, _ := strings.Cut(rest, "/")
		return strings.TrimSpace(value)
	}
	var parts []string
	for more := true; more; {
		part, after, _ := strings.Cut(rest, "'")
		parts = append(parts, part)
		rest, more = strings.CutPrefix(after, "'")
	}
	return strings.TrimSpace(strings.ToValidUTF8(strings.Join(parts, "'"), "?"))
}

func (h header) integer(keyword string) (int64, bool) {
	value, err := strconv.ParseInt(h[keyword], 10, 64)
	return value, err == nil
}

// number reads a finite number, whose exponent may be marked with Fortran's D.
func (h header) number(keyword string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(strings.ToUpper(h[keyword]), "D", "E", 1), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}

// amount returns the first positive value of the keywords, or 0.
func (h header) amount(keywords ...string) float64 {
	for _, keyword := range keywords {
		if value, _ := h.number(keyword); value > 0 {
			return value
		}
	}
	return 0
}
