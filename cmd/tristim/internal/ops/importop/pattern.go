package importop

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/tristim/tristim/capture"
)

// Pattern says where the facts stand in a file's name.
type Pattern struct{ expression *regexp.Regexp }

const decimal = `\d+(?:[.,]\d+)?`

var (
	patternPart = regexp.MustCompile(`\{[^}]*\}|\*|[^{*]+|\{`)
	fields      = map[string]string{
		"filter": `.+?`, "kind": `\pL+`, "black": `\d+`, "ms": decimal, "us": decimal,
		"exposure": `1[_-]\d+s?|` + decimal + `(?:ms|us|µs|sec|s)?`,
	}
)

// ParsePattern reads a name in which * stands for anything, and {filter}, {kind}, {exposure}, {ms}, {us} and {black}
// for those facts.
func ParsePattern(text string) (Pattern, error) {
	var parts []string
	for _, part := range patternPart.FindAllString(text, -1) {
		switch field := strings.ToLower(strings.Trim(part, "{}")); {
		case part == "*":
			parts = append(parts, ".*")
		case part[0] != '{':
			parts = append(parts, regexp.QuoteMeta(part))
		case fields[field] == "":
			return Pattern{}, fmt.Errorf("%s is not one of {filter}, {kind}, {exposure}, {ms}, {us} and {black}", part)
		default:
			parts = append(parts, "(?P<"+field+">"+fields[field]+")")
		}
	}
	expression, err := regexp.Compile("(?i)^" + strings.Join(parts, "") + "$")
	return Pattern{expression}, err
}

// apply replaces the clues for which the pattern has fields, if it matches the name without or with its extension.
func (p Pattern) apply(path string, c *clues) (matched bool, err error) {
	match := p.expression.FindStringSubmatch(stem(path))
	if match == nil {
		match = p.expression.FindStringSubmatch(filepath.Base(path))
	}
	for i := 1; i < len(match) && err == nil; i++ {
		err = c.set(p.expression.SubexpNames()[i], match[i])
	}
	return match != nil, err
}

func (c *clues) set(field, text string) (err error) {
	switch field {
	case "filter":
		c.filter, c.weakFilter, c.filterDoubt = stated(text, Flag), false, nil
	case "kind":
		c.kind = Fact[capture.FrameKind]{Value: capture.Light, From: Flag}
		if kind := kindIn(text); kind != "" {
			c.kind.Value = kind
		}
	case "black":
		c.black.From = Flag
		c.black.Value, err = strconv.ParseFloat(text, 64)
	case "ms", "us":
		return c.set("exposure", text+field)
	default:
		c.exposure.From, c.exposureDoubt = Flag, nil
		c.exposure.Value, err = capture.ParseSeconds(strings.NewReplacer("_", "/", "-", "/").Replace(text))
	}
	return err
}
