package genicam

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func calculate(formula string, integral bool) (number, error) {
	e, err := parseFormula(formula)
	if err != nil {
		return number{}, err
	}
	return e(scope{integral, func(name string) (number, error) {
		if name != "X" {
			return number{}, errors.New("undefined")
		}
		return whole(7), nil
	}})
}

// formulas gives the values in integer and in float arithmetic, with X = 7.
var formulas = map[string][2]float64{
	"X / 2": {3, 3.5}, "X / (1 << 2)": {1, 1.75}, "-X / 2": {-3, -3.5}, "X % 4": {3, 3},
	"1 + 2 * 3": {7, 7}, "8 - 2 - 1": {5, 5}, "2 * 3 ** 2": {18, 18}, "2 ** -1": {0, 0.5},
	"1 << 2 + 1": {8, 8}, "16 >> 1 > 7": {1, 1}, "6 & 2 = 2": {0, 0}, "1 | 2 ^ 3 & 5": {3, 3},
	"1 || 0 && 0": {1, 1}, "0 && ABSENT": {0, 0}, "1 || ABSENT": {1, 1}, "2 && 4": {1, 1},
	"X <> 7": {0, 0}, "X <= 7": {1, 1}, "X >= 8": {0, 0}, "1 = X < 8": {1, 1}, "~X": {-8, -8},
	"X = 1 ? 1 / 0 : X = 7 ? 20 : 30": {20, 20}, "0x1E+1": {31, 31}, "010": {10, 10}, "1.5e+2": {150, 150},
	"ROUND(2.5)": {3, 3}, "ROUND(1.26, 1)": {1.3, 1.3}, "TRUNC(-2.7)": {-2, -2}, "LN(EXP(2))": {2, 2},
	"SGN(-X) * ABS(NEG(3))": {-3, -3}, "0xFFFFFFFFFFFFFFFF & 0xF": {15, 15},
}

var badFormulas = []string{
	"", "1 +", "(1", "1)", "1 2", "1 ? 2", "1 == 1", "$", "é", ".", "NOPE(1)", "LN(1, 2)", "ROUND(1,", "Y",
	"1 / 0", "1 % 0", "1 << -1", "1 << 64", "LN(-1)", "1e300 & 1", strings.Repeat("(", 30_000), strings.Repeat("-", 1<<20),
}

func TestFormulas(t *testing.T) {
	for formula, want := range formulas {
		for i, integral := range []bool{true, false} {
			got, err := calculate(formula, integral)
			expect.NoError(t, err)
			expect.Near(t, formula, got.float(), want[i], 1e-12)
		}
	}
	got, err := calculate("0x7FFFFFFFFFFFFFFF - 2", true)
	expect.NoError(t, err)
	expect.Equal(t, "64-bit result", got, whole(math.MaxInt64-2))
}

func TestBadFormulas(t *testing.T) {
	for _, formula := range badFormulas {
		for _, integral := range []bool{true, false} {
			if got, err := calculate(formula, integral); err == nil {
				t.Errorf("%.20q gave %v", formula, got)
			}
		}
	}
}

func FuzzFormula(f *testing.F) {
	for formula := range formulas {
		f.Add(formula, true)
		f.Add(formula, false)
	}
	f.Fuzz(func(t *testing.T, formula string, integral bool) {
		if got, err := calculate(formula, integral); err == nil && math.IsNaN(got.float()) {
			t.Error("NaN without an error")
		}
	})
}
