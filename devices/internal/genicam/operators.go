package genicam

import (
	"errors"
	"fmt"
	"math"
)

var functions = map[string]func(float64) float64{
	"ROUND": math.Round, "TRUNC": math.Trunc, "FLOOR": math.Floor, "CEIL": math.Ceil,
	"LN": math.Log, "LG": math.Log10, "EXP": math.Exp, "SQRT": math.Sqrt, "ABS": math.Abs,
	"SIN": math.Sin, "COS": math.Cos, "TAN": math.Tan, "ASIN": math.Asin, "ACOS": math.Acos, "ATAN": math.Atan,
	"NEG": func(x float64) float64 { return -x },
	"SGN": func(x float64) float64 { return float64(floating(x).compare(whole(0))) },
}

var (
	errDivision  = errors.New("division by zero")
	errUndefined = errors.New("the result is not a number")
)

func constant(v number) expression {
	return func(scope) (number, error) { return v, nil }
}

// choose evaluates only the branch taken, since the other may read a register that is absent.
func choose(condition, yes, no expression) expression {
	return func(s scope) (number, error) {
		c, err := condition(s)
		if err != nil {
			return number{}, err
		}
		if c.isTrue() {
			return yes(s)
		}
		return no(s)
	}
}

func apply(function func(float64) float64, argument expression) expression {
	return func(s scope) (number, error) {
		x, err := argument(s)
		if err != nil {
			return number{}, err
		}
		y := function(x.float())
		if s.integral && y == math.Trunc(y) && math.Abs(y) < 1<<63 {
			return whole(int64(y)), nil
		}
		return defined(y)
	}
}

// roundTo rounds to a multiple of 1/scale.
func roundTo(argument, scale expression) expression {
	return func(s scope) (number, error) {
		factor, err := scale(s)
		if err != nil {
			return number{}, err
		}
		return apply(func(x float64) float64 { return math.Round(x*factor.float()) / factor.float() }, argument)(s)
	}
}

func defined(f float64) (number, error) {
	if math.IsNaN(f) {
		return number{}, errUndefined
	}
	return floating(f), nil
}

func combine(operator string, left, right expression) expression {
	return func(s scope) (number, error) {
		a, err := left(s)
		if err != nil {
			return number{}, err
		}
		if operator == "&&" && !a.isTrue() || operator == "||" && a.isTrue() {
			return truth(a.isTrue()), nil
		}
		b, err := right(s)
		if err != nil {
			return number{}, err
		}
		return operate(operator, a, b, s.integral)
	}
}

func operate(operator string, a, b number, integral bool) (number, error) {
	switch order := a.compare(b); operator {
	case "&&", "||":
		return truth(b.isTrue()), nil
	case "=":
		return truth(order == 0), nil
	case "<>":
		return truth(order != 0), nil
	case "<":
		return truth(order < 0), nil
	case ">":
		return truth(order > 0), nil
	case "<=":
		return truth(order <= 0), nil
	case ">=":
		return truth(order >= 0), nil
	case "&", "|", "^", "<<", ">>":
		return bitwise(operator, a, b)
	}
	if integral && !a.isFloat && !b.isFloat {
		return integerArithmetic(operator, a.i, b.i)
	}
	return floatArithmetic(operator, a.float(), b.float())
}

func bitwise(operator string, left, right number) (number, error) {
	a, errA := left.truncated()
	b, errB := right.truncated()
	if err := errors.Join(errA, errB); err != nil {
		return number{}, err
	}
	switch {
	case operator == "&":
		return whole(a & b), nil
	case operator == "|":
		return whole(a | b), nil
	case operator == "^":
		return whole(a ^ b), nil
	case b < 0 || b > 63:
		return number{}, fmt.Errorf("%w: a shift by %d bits", errUndefined, b)
	case operator == "<<":
		return whole(a << b), nil
	}
	return whole(a >> b), nil
}

func integerArithmetic(operator string, a, b int64) (number, error) {
	switch {
	case operator == "+":
		return whole(a + b), nil
	case operator == "-":
		return whole(a - b), nil
	case operator == "*":
		return whole(a * b), nil
	case operator == "**":
		power, err := floating(math.Pow(float64(a), float64(b))).truncated()
		return whole(power), err
	case b == 0:
		return number{}, errDivision
	case operator == "/":
		return whole(a / b), nil
	}
	return whole(a % b), nil
}

func floatArithmetic(operator string, a, b float64) (number, error) {
	switch {
	case operator == "+":
		return defined(a + b)
	case operator == "-":
		return defined(a - b)
	case operator == "*":
		return defined(a * b)
	case operator == "**":
		return defined(math.Pow(a, b))
	case b == 0:
		return number{}, errDivision
	case operator == "/":
		return defined(a / b)
	}
	return defined(math.Mod(a, b))
}

// isUndefined reports whether a formula failed because it has no value for its inputs.
func isUndefined(err error) bool {
	return errors.Is(err, errDivision) || errors.Is(err, errUndefined) || errors.Is(err, ErrRange)
}
