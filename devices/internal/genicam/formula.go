package genicam

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// An expression is a parsed formula.
type expression func(scope) (number, error)

// A scope is what a formula is evaluated in.
type scope struct {
	// integral makes arithmetic on integers stay in integers, so that division truncates.
	integral bool
	variable func(name string) (number, error)
}

// precedence lists the binary operators, loosest first. All bind to the left.
var precedence = [][]string{
	{"||"}, {"&&"}, {"|"}, {"^"}, {"&"}, {"=", "<>"}, {"<", ">", "<=", ">="},
	{"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}, {"**"},
}

// maxFormulaLength bounds the parser's recursion too.
const maxFormulaLength = 32 << 10

var tokenPattern = regexp.MustCompile(
	`0[xX][[:xdigit:]]+|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[A-Za-z_][\w.]*|\|\||&&|<>|<=|>=|<<|>>|\*\*|\S`)

type parser struct{ tokens []string }

func parseFormula(text string) (expression, error) {
	if len(text) > maxFormulaLength {
		return nil, errors.New("the formula is too long")
	}
	p := &parser{tokenPattern.FindAllString(text, -1)}
	e, err := p.conditional()
	if err == nil && len(p.tokens) > 0 {
		return nil, fmt.Errorf("unexpected %q", p.tokens[0])
	}
	return e, err
}

// take consumes and returns the next token if it is one of those given, or else returns "".
func (p *parser) take(wanted ...string) string {
	if len(p.tokens) == 0 || !slices.Contains(wanted, p.tokens[0]) {
		return ""
	}
	token := p.tokens[0]
	p.tokens = p.tokens[1:]
	return token
}

// until parses an expression and the token that must close it.
func (p *parser) until(closing string) (expression, error) {
	e, err := p.conditional()
	if err == nil && p.take(closing) == "" {
		return nil, fmt.Errorf("missing %q", closing)
	}
	return e, err
}

func (p *parser) conditional() (expression, error) {
	condition, err := p.binary(0)
	if err != nil || p.take("?") == "" {
		return condition, err
	}
	yes, err := p.until(":")
	if err != nil {
		return nil, err
	}
	no, err := p.conditional()
	return choose(condition, yes, no), err
}

func (p *parser) binary(level int) (expression, error) {
	if level == len(precedence) {
		return p.unary()
	}
	left, err := p.binary(level + 1)
	for err == nil {
		operator := p.take(precedence[level]...)
		if operator == "" {
			break
		}
		var right expression
		right, err = p.binary(level + 1)
		left = combine(operator, left, right)
	}
	return left, err
}

func (p *parser) unary() (expression, error) {
	operator := p.take("-", "+", "~")
	if operator == "" {
		return p.operand()
	}
	e, err := p.unary()
	if operator == "~" {
		return combine("^", constant(whole(-1)), e), err
	}
	return combine(operator, constant(whole(0)), e), err
}

func (p *parser) operand() (expression, error) {
	if len(p.tokens) == 0 {
		return nil, errors.New("the formula ends too soon")
	}
	token := p.take(p.tokens[0])
	switch first := strings.ToUpper(token)[0]; {
	case first == '(':
		return p.until(")")
	case first == '.' || '0' <= first && first <= '9':
		v, err := parseNumber(token)
		return constant(v), err
	case first != '_' && (first < 'A' || first > 'Z'):
		return nil, fmt.Errorf("unexpected %q", token)
	case p.take("(") != "":
		return p.call(strings.ToUpper(token))
	}
	return func(s scope) (number, error) { return s.variable(token) }, nil
}

// call parses a function's arguments. Only ROUND may have a second: the number of decimals.
func (p *parser) call(name string) (expression, error) {
	function, ok := functions[name]
	if !ok {
		return nil, fmt.Errorf("unknown function %s", name)
	}
	argument, err := p.conditional()
	if err != nil {
		return nil, err
	}
	if name == "ROUND" && p.take(",") != "" {
		decimals, err := p.until(")")
		scale := combine("**", constant(floating(10)), decimals)
		return roundTo(argument, scale), err
	}
	if p.take(")") == "" {
		return nil, errors.New(`missing ")"`)
	}
	return apply(function, argument), nil
}
