package genicam

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A number is a float or an integer, since a float cannot hold every 64-bit register.
type number struct {
	isFloat bool
	i       int64
	f       float64
}

func whole(i int64) number { return number{i: i} }

func floating(f float64) number { return number{isFloat: true, f: f} }

func truth(b bool) number {
	if b {
		return whole(1)
	}
	return whole(0)
}

// parseNumber reads decimal or 0x hexadecimal. A leading zero does not mean octal.
func parseNumber(text string) (number, error) {
	lower := strings.ToLower(text)
	if digits, ok := strings.CutPrefix(strings.TrimPrefix(lower, "-"), "0x"); ok {
		if u, err := strconv.ParseUint(digits, 16, 64); err == nil {
			if lower[0] == '-' {
				u = -u
			}
			return whole(int64(u)), nil
		}
	}
	if i, err := strconv.ParseInt(text, 10, 64); err == nil {
		return whole(i), nil
	}
	if f, err := strconv.ParseFloat(text, 64); err == nil && !math.IsNaN(f) {
		return floating(f), nil
	}
	if lower == "true" || lower == "false" {
		return truth(lower == "true"), nil
	}
	return number{}, fmt.Errorf("%q is not a number", text)
}

func (v number) float() float64 {
	if v.isFloat {
		return v.f
	}
	return float64(v.i)
}

// integer returns the nearest integer, or an error if there is none in 64 bits.
func (v number) integer() (int64, error) {
	if !v.isFloat {
		return v.i, nil
	}
	if math.Abs(v.f) < 1<<63 {
		return int64(math.Round(v.f)), nil
	}
	return 0, fmt.Errorf("%w: %v does not fit an integer", ErrRange, v)
}

func (v number) truncated() (int64, error) {
	v.f = math.Trunc(v.f)
	return v.integer()
}

func (v number) isTrue() bool { return v.float() != 0 }

func (v number) compare(other number) int {
	if v.isFloat || other.isFloat {
		return cmp.Compare(v.float(), other.float())
	}
	return cmp.Compare(v.i, other.i)
}

func (v number) String() string {
	if v.isFloat {
		return strconv.FormatFloat(v.f, 'g', 10, 64)
	}
	return strconv.FormatInt(v.i, 10)
}
