// Package warn gives warnings a stable code and a severity, so that programs can act on them.
package warn

import (
	"fmt"
	"slices"
)

// Severity says how much a warning matters.
type Severity string

// The severities, of which the last matters most.
const (
	// LevelNote tells what was assumed or done. The numbers hold.
	LevelNote Severity = "note"
	// LevelCaution is for numbers that may be less good than usual, or wrong in a part that the warning names.
	LevelCaution Severity = "caution"
	// LevelSerious is for numbers that are probably wrong, and should not be published.
	LevelSerious Severity = "serious"
)

// Warning is one doubt about a result.
type Warning struct {
	// Code names the kind of warning. It stays the same from release to release, while Text may be reworded.
	Code     string   `json:"code"`
	Severity Severity `json:"severity" enum:"note,caution,serious"`
	Text     string   `json:"text"`
}

// Note returns a warning of [LevelNote].
func Note(code, format string, args ...any) Warning {
	return Warning{Code: code, Severity: LevelNote, Text: fmt.Sprintf(format, args...)}
}

// Caution returns a warning of [LevelCaution].
func Caution(code, format string, args ...any) Warning {
	return Warning{Code: code, Severity: LevelCaution, Text: fmt.Sprintf(format, args...)}
}

// Serious returns a warning of [LevelSerious].
func Serious(code, format string, args ...any) Warning {
	return Warning{Code: code, Severity: LevelSerious, Text: fmt.Sprintf(format, args...)}
}

// List is the warnings of a result.
type List []Warning

// Add appends the warnings whose texts the list does not have yet.
func (l *List) Add(warnings ...Warning) {
	for _, w := range warnings {
		if !slices.ContainsFunc(*l, func(held Warning) bool { return held.Text == w.Text }) {
			*l = append(*l, w)
		}
	}
}

// Texts returns the text of each warning. It is never nil.
func (l List) Texts() []string {
	texts := make([]string, len(l))
	for i, w := range l {
		texts[i] = w.Text
	}
	return texts
}
