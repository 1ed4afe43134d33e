package libraw

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
)

// LargerPattern is the [Image.Pattern] of a mosaic such as X-Trans or Quad Bayer.
const LargerPattern = "larger than 2x2"

// Tags of TIFF/EP and DNG 1.4.
const (
	tagPatternSize = 33421
	tagActiveArea  = 50829
)

// describeMosaic reads the pattern, of which LibRaw prints eight rows of two columns, and each colour's black level.
func describeMosaic(verbose string, file io.ReaderAt, img *Image) {
	printed := valueOf(verbose, "Filter pattern:")
	if printed == "" {
		return
	}
	size := dngMainValues(file, tagPatternSize)
	if len(printed) != 16 || printed != strings.Repeat(printed[:4], 4) || size != nil && !slices.Equal(size, []uint32{2, 2}) {
		img.Pattern = LargerPattern
		return
	}
	img.Pattern = printed[:4]
	// LibRaw moves a DNG's odd margin on by a pixel, and the colours with it, but not the pattern of black levels.
	var top, left int
	if area := dngMainValues(file, tagActiveArea); len(area) == 4 {
		top, left = int(area[0]%2), int(area[1]%2)
	}
	img.ColourBlack = parseColourBlack(verbose, img.Pattern, top, left)
}

// parseColourBlack sums the parts that [parseBlack] does, for each colour. The picture starts at top, left in the
// pattern of black levels.
func parseColourBlack(verbose, pattern string, top, left int) (black [3]float64) {
	common, byChannel := meanCount(valueOf(verbose, "black:")), parseCounts(valueOf(verbose, "cblack[0 .. 3]:"))
	var byPlace []uint16
	if match := blackPatternLine.FindStringSubmatch(verbose); match != nil {
		byPlace = parseCounts(match[1])
	}
	if common == 0 && byChannel == nil && byPlace == nil {
		byChannel = parseCounts(valueOf(verbose, "Canon makernotes, ChannelBlackLevel:"))
	}
	if len(byChannel) == 4 { // red, green, blue and the other green
		black = [3]float64{float64(byChannel[0]), (float64(byChannel[1]) + float64(byChannel[3])) / 2, float64(byChannel[2])}
	}
	var rows int
	if _, err := fmt.Sscan(valueOf(verbose, "BlackLevelRepeatDim:"), &rows); err != nil || rows < 1 || len(byPlace) < rows {
		rows, byPlace = 1, []uint16{0}
	}
	columns := len(byPlace) / rows
	var sums, counts [3]float64
	for y := range 2 * rows {
		for x := range 2 * columns {
			colour := strings.IndexByte("RGB", pattern[2*(y%2)+x%2])
			if colour >= 0 {
				sums[colour] += float64(byPlace[(y+top)%rows*columns+(x+left)%columns])
				counts[colour]++
			}
		}
	}
	for colour := range black {
		black[colour] += common + sums[colour]/cmp.Or(counts[colour], 1)
	}
	return black
}
