package libraw

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	blackPatternLine = regexp.MustCompile(`(?m)^cblack\[6 \.\. \d+\]:(.*)$`)
	bitsField        = regexp.MustCompile(`=bps (0[89]|1[0-5])=`)
)

// valueOf returns the rest of the first line that starts with a label.
func valueOf(report, label string) string {
	for line := range strings.Lines(report) {
		if value, ok := strings.CutPrefix(line, label); ok {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// parseCounts returns the counts in a list, or none if it holds anything else.
func parseCounts(list string) []uint16 {
	var counts []uint16
	for field := range strings.FieldsSeq(list) {
		count, err := strconv.ParseUint(field, 10, 16)
		if err != nil {
			return nil
		}
		counts = append(counts, uint16(count))
	}
	return counts
}

func meanCount(list string) float64 {
	counts := parseCounts(list)
	var mean float64
	for _, count := range counts {
		mean += float64(count) / float64(len(counts))
	}
	return mean
}

// parseBlack sums the three parts of LibRaw's black level: common, by channel and by place in a pattern.
func parseBlack(verbose string) float64 {
	black := meanCount(valueOf(verbose, "black:")) + meanCount(valueOf(verbose, "cblack[0 .. 3]:"))
	if match := blackPatternLine.FindStringSubmatch(verbose); match != nil {
		black += meanCount(match[1])
	}
	if black == 0 {
		return meanCount(valueOf(verbose, "Canon makernotes, ChannelBlackLevel:"))
	}
	return black
}

// parseLinearLimit returns the lowest of the channels' limits.
func parseLinearLimit(verbose string) uint16 {
	limits := slices.DeleteFunc(parseCounts(valueOf(verbose, "Highlight linearity limits:")), func(v uint16) bool { return v == 0 })
	if len(limits) == 0 {
		return 0
	}
	return slices.Min(limits)
}

func parseExposure(verbose string) time.Duration {
	text, reciprocal := strings.CutPrefix(strings.TrimSuffix(valueOf(verbose, "Shutter:"), " sec"), "1/")
	seconds, err := strconv.ParseFloat(text, 64)
	if reciprocal {
		seconds = 1 / seconds
	}
	if plausible := seconds > 0 && seconds < 1e6; err != nil || !plausible {
		return 0
	}
	return time.Duration(math.Round(seconds * float64(time.Second)))
}

// parseBits takes 16 for unknown, because files also state it for fewer bits stored in whole words.
func parseBits(brief string) int {
	match := bitsField.FindStringSubmatch(brief)
	if match == nil {
		return 0
	}
	bits, _ := strconv.Atoi(match[1]) // the pattern admits only numbers
	return bits
}

func parseISO(verbose string) float64 {
	iso, err := strconv.ParseUint(valueOf(verbose, "ISO speed:"), 10, 32)
	if err != nil {
		return 0
	}
	return float64(iso)
}
