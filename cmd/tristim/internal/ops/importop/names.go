package importop

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tristim/tristim/capture"
)

// clues are what a name says of a frame.
type clues struct {
	kind     Fact[capture.FrameKind]
	filter   Fact[string]
	exposure Fact[capture.Seconds]
	black    Fact[float64]
	// weakFilter marks a bare number, which a header overrules.
	weakFilter bool
	// filterDoubt and exposureDoubt say why the name cannot settle that fact.
	filterDoubt, exposureDoubt error
}

// naming reads the names of a set of files. Some spellings can only be judged beside the other names.
type naming struct {
	options Options
	// listed finds each of the options' filters in a name.
	listed []*regexp.Regexp
	// counted holds each N for which there is a 2_N or the like, so that 1_N is not a fraction.
	counted map[string]bool
	// serial is set if some bare numbers follow each other, and so are not wavelengths.
	serial bool
}

var (
	timeInName     = regexp.MustCompile(`(?i)(\d+(?:[.,p]\d+)?)[ _]?(ms|us|µs|μs|sec|s)(?:[^\pL]|$)`)
	splitDecimal   = regexp.MustCompile(`(?i)(?:^|\D)0_\d+(?:ms|sec|s)(?:[^\pL]|$)`)
	fractionInName = regexp.MustCompile(`(?i)(?:^|[ _-])1[_-]([1-9]\d*)(?:sec|s)?(?:[ _-]|$)`)
	countInName    = regexp.MustCompile(`(?:^|[ _-])[02-9][_-]([1-9]\d*)`)
	blackInName    = regexp.MustCompile(`(?i)(?:^|[ _-])(?:bl|blacklevel)(\d+)(?:[ _-]|$)`)
	nanometres     = regexp.MustCompile(`(?i)(?:^|\D)(\d{3,4}(?:\.\d+)?)[ _]?nm`)
	word           = regexp.MustCompile(`[\pL\d]+`)
	bareWavelength = regexp.MustCompile(`^([3-9]\d\d|10\d\d)$`)
)

func newNaming(files []file, options Options) *naming {
	n := &naming{options: options, counted: map[string]bool{}}
	for _, filter := range options.Filters {
		end := `\d{0,3}(?:[^\pL\d]|$)` // R2 is a frame of R
		if strings.TrimRight(filter, "0123456789") != filter {
			end = `(?:[^\pL\d]|$)`
		}
		n.listed = append(n.listed, regexp.MustCompile(`(?i)(?:^|[^\pL\d])`+regexp.QuoteMeta(strings.ToValidUTF8(filter, "?"))+end))
	}
	numbers := map[int]bool{}
	for _, f := range files {
		for _, match := range countInName.FindAllStringSubmatch(stem(f.path), -1) {
			n.counted[match[1]] = true
		}
		for _, w := range word.FindAllString(stem(f.path), -1) {
			if number, err := strconv.Atoi(w); err == nil && bareWavelength.MatchString(w) {
				numbers[number] = true
				n.serial = n.serial || numbers[number-1] || numbers[number+1]
			}
		}
	}
	return n
}

// read goes by the first pattern that matches, then by the file's name, then by its folder's.
func (n *naming) read(path string) (clues, error) {
	c := n.readStem(stem(path))
	folder := filepath.Base(filepath.Dir(path))
	if kind, ok := kindWords[strings.ToLower(folder)]; ok && !c.kind.known() {
		c.kind = stated(kind, Folder)
	}
	if found, _ := n.filtersIn(folder); !c.filter.known() && len(found) == 1 && filterKey(found[0]) == filterKey(folder) {
		c.filter = stated(found[0], Folder)
	}
	for _, pattern := range n.options.Patterns {
		if matched, err := pattern.apply(path, &c); matched {
			return c, err
		}
	}
	return c, nil
}

func (n *naming) readStem(name string) (c clues) {
	c.kind = stated(kindIn(name), Name)
	if match := blackInName.FindStringSubmatch(name); match != nil {
		level, err := strconv.ParseFloat(match[1], 64)
		if err == nil {
			c.black = Fact[float64]{Value: level, From: Name}
		}
	}
	found, weak := n.filtersIn(camelKind.ReplaceAllString(n.cutExposure(name, &c), "_$1"))
	if len(found) > 1 {
		c.filterDoubt = fmt.Errorf("its name could mean filter %s: settle it with --filters or --pattern", strings.Join(found, " or "))
	} else if len(found) == 1 {
		c.filter, c.weakFilter = stated(found[0], Name), weak
	}
	return c
}

// cutExposure notes the exposure in a name, and returns the rest of the name.
func (n *naming) cutExposure(name string, c *clues) string {
	const longestPlainFraction = 8 // 1_2 is as likely to be two counters
	doubt := fmt.Errorf("the exposure in its name can be read in more than one way: settle it with --pattern or --exposure '%s=TIME'", name)
	if match := fractionInName.FindStringSubmatch(name); match != nil && !n.counted[match[1]] {
		rest := strings.Replace(name, match[0], "_", 1)
		others, _ := n.filtersIn(rest)
		couldBeFilter := len(others) == 0 && c.kind.Value != bias && c.kind.Value != capture.Dark && bareWavelength.MatchString(match[1])
		if divisor, _ := strconv.ParseFloat(match[1], 64); !couldBeFilter && !timeInName.MatchString(rest) {
			if divisor < longestPlainFraction {
				c.exposureDoubt = doubt
			} else {
				c.exposure = stated(capture.Seconds(1/divisor), Name)
			}
			return rest
		}
	}
	switch matches := timeInName.FindAllStringSubmatch(name, -1); {
	case len(matches) > 1 || splitDecimal.MatchString(name):
		c.exposureDoubt = doubt
	case len(matches) == 1:
		seconds, err := capture.ParseSeconds(strings.Replace(strings.ToLower(matches[0][1]), "p", ".", 1) + matches[0][2])
		c.exposure = stated(seconds, Name)
		if err != nil {
			c.exposureDoubt = doubt
		}
	}
	return timeInName.ReplaceAllString(name, "_")
}

// filtersIn returns the filters that a name mentions: those that the user listed, or else colours and wavelengths,
// or else bare numbers that could be wavelengths.
func (n *naming) filtersIn(name string) (found []string, weak bool) {
	var listed, named, bare []string
	for i, pattern := range n.listed {
		if pattern.MatchString(name) {
			listed = append(listed, n.options.Filters[i])
		}
	}
	for _, match := range nanometres.FindAllStringSubmatch(name, -1) {
		named = append(named, match[1]+"nm")
	}
	for _, w := range word.FindAllString(name, -1) {
		letters := strings.TrimRight(w, "0123456789")
		switch key := filterKey(letters); {
		case bareWavelength.MatchString(w) && !n.serial:
			bare = append(bare, w+"nm")
		case key == "x" && letters != w: // X1 and X2 may be two filters, or two frames of one
		case slices.Contains(usualFilters, key) && len(letters) == 1:
			named = append(named, strings.ToUpper(letters))
		case slices.Contains(usualFilters, key):
			named = append(named, letters)
		}
	}
	switch {
	case listed != nil:
		return listed, false
	case named != nil:
		return slices.Compact(named), false
	}
	return slices.Compact(bare), true
}

// usualFilters are the keys of the filters that are known by name, in the order in which a shoot lists them.
var usualFilters = []string{"r", "g", "b", "x", "y", "z", "cyan", "magenta", "yellow", "amber", "orange", "violet", "uv", "ir", "nir"}

var colourInitials = map[string]string{"red": "r", "green": "g", "blue": "b"}

// filterKey is the same for all spellings of a filter: R and red, or 550 and 550 nm.
func filterKey(filter string) string {
	key := strings.ToLower(strings.TrimSpace(filter))
	if number := strings.TrimRight(strings.TrimSuffix(key, "nm"), " _"); bareWavelength.MatchString(number) {
		return number
	}
	return cmp.Or(colourInitials[key], key)
}

// bias is a dark of no exposure. It is a kind of its own only until the exposure is settled.
const bias capture.FrameKind = "bias"

var kindWords = map[string]capture.FrameKind{
	"bias": bias, "biases": bias, "zero": bias,
	"dark": capture.Dark, "darks": capture.Dark, "darkframe": capture.Dark, "darkflat": capture.Dark, "flatdark": capture.Dark,
	"flat": capture.Flat, "flats": capture.Flat, "flatfield": capture.Flat, "skyflat": capture.Flat, "domeflat": capture.Flat,
	"light": capture.Light, "lights": capture.Light, "object": capture.Light, "science": capture.Light,
}

var (
	lettersOnly = regexp.MustCompile(`\pL+`)
	camelHump   = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	camelKind   = regexp.MustCompile(`(?:[Ff]lat|[Dd]ark)(\p{Lu}|\d{3})`)
)

// kindIn returns the kind that a name or an IMAGETYP mentions, or "". A flat's dark is a dark.
func kindIn(text string) capture.FrameKind {
	words := lettersOnly.FindAllString(strings.ToLower(camelHump.ReplaceAllString(text, "$1 $2")), -1)
	for _, kind := range []capture.FrameKind{bias, capture.Dark, capture.Flat, capture.Light} {
		if slices.ContainsFunc(words, func(w string) bool { return kindWords[w] == kind }) {
			return kind
		}
	}
	return ""
}
