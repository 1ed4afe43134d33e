// Package warn gives warnings a stable code and a severity, so that programs can act on them.
package warn

import (
	"fmt"
	"slices"
	"strings"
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
	Code     string   `json:"code" yaml:"code"`
	Severity Severity `json:"severity" yaml:"severity" enum:"note,caution,serious"`
	Text     string   `json:"text" yaml:"text"`
}

// String returns the text, followed by the severity and the code.
func (w Warning) String() string { return fmt.Sprintf("%s [%s: %s]", w.Text, w.Severity, w.Code) }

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

// Only returns the warnings of one severity.
func (l List) Only(severity Severity) List {
	return slices.DeleteFunc(slices.Clone(l), func(w Warning) bool { return w.Severity != severity })
}

// Sorted returns the warnings that matter most first, and otherwise in their order.
func (l List) Sorted() List {
	order := []Severity{LevelNote, LevelCaution, LevelSerious}
	return slices.SortedStableFunc(slices.Values(l), func(a, b Warning) int {
		return slices.Index(order, b.Severity) - slices.Index(order, a.Severity)
	})
}

// About returns the warnings with their subject, such as a file, in front of each text that does not begin with it.
func (l List) About(subject string) List {
	named := slices.Clone(l)
	for i, w := range named {
		if !strings.HasPrefix(w.Text, subject+" ") && !strings.HasPrefix(w.Text, subject+":") {
			named[i].Text = subject + ": " + w.Text
		}
	}
	return named
}

// Merge returns the warnings of a value that holds both texts and details. A text without details, as from an older file
// or another program, gets the code "general".
func Merge(texts []string, details List) List {
	merged := slices.Clone(details)
	for _, text := range texts {
		merged.Add(Caution("general", "%s", text))
	}
	return merged
}

// Record adds warnings to a value that holds both texts and details, and leaves the two in step and sorted.
func Record(texts *[]string, details *List, warnings ...Warning) {
	all := Merge(*texts, *details)
	all.Add(warnings...)
	if len(all) > 0 {
		*details = all.Sorted()
		*texts = details.Texts()
	}
}

// Log is the two fields in which a result holds its warnings. It is made to be embedded.
type Log struct {
	Warnings       []string `json:"warnings"`
	WarningDetails List     `json:"warning_details"`
}

// NewLog returns a log whose lists are never null in JSON.
func NewLog(warnings ...Warning) Log {
	log := Log{Warnings: []string{}, WarningDetails: List{}}
	log.Warn(warnings...)
	return log
}

// Warn adds the warnings that the log does not have yet.
func (l *Log) Warn(warnings ...Warning) { Record(&l.Warnings, &l.WarningDetails, warnings...) }
