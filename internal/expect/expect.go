// Package expect holds the assertions that tests share.
package expect

import (
	"math"
	"strings"
	"testing"
)

// NoError ends the test on an error.
func NoError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Error checks that there is an error and that it says each of the given things.
func Error(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one that says %q", parts)
	}
	Contains(t, err.Error(), parts...)
}

// Contains checks that text says each of the given things.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q does not say %q", text, part)
		}
	}
}

// Equal checks that got is want.
func Equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// Near checks that got is within tolerance of want. NaN is near nothing.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if math.Abs(got-want) <= tolerance {
		return
	}
	t.Errorf("%s = %.8g, want %.8g ± %g", what, got, want, tolerance)
}

// AllNear is [Near] for each element.
func AllNear(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	near := len(got) == len(want)
	for i := 0; near && i < len(got); i++ {
		near = math.Abs(got[i]-want[i]) <= tolerance
	}
	if !near {
		t.Errorf("%s = %.8g, want %.8g ± %g", what, got, want, tolerance)
	}
}

// AtMost checks that got does not exceed limit, and logs it.
func AtMost(t testing.TB, what string, got, limit float64) {
	t.Helper()
	if got <= limit {
		t.Logf("%s = %.4g", what, got)
		return
	}
	t.Errorf("%s = %.6g, want at most %g", what, got, limit)
}
