package lsl

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxTokens bounds the work, and the depth of recursion, that a query can cause.
const maxTokens = 1024

var token = regexp.MustCompile(`'[^']*'|"[^"]*"|[!<>]=|[\w./-]+|\S`)

// A query evaluates the part of XPath 1.0 in which inlets ask for streams: fields
// and literals, comparisons, and, or, not, starts-with, contains and parentheses.
type query struct {
	fields map[string]string
	tokens []string
	failed bool
}

// matches reports whether the stream satisfies an XPath predicate. The empty one
// matches every stream, and one that is not understood none.
func (i *streamInfo) matches(predicate string) bool {
	q := query{tokens: token.FindAllString(predicate, maxTokens), fields: map[string]string{
		"name": i.Name, "type": i.Type, "channel_count": strconv.Itoa(i.ChannelCount), "channel_format": i.ChannelFormat,
		"source_id": i.SourceID, "nominal_srate": strconv.FormatFloat(i.Rate, 'f', -1, 64), "version": i.Version,
		"created_at": i.CreatedAt, "uid": i.UID, "session_id": i.Session, "hostname": i.Host,
	}}
	return len(q.tokens) == 0 || len(q.tokens) < maxTokens && q.or() && !q.failed && len(q.tokens) == 0
}

// accept takes the next token if it is one of those given, and returns it.
func (q *query) accept(tokens ...string) string {
	if len(q.tokens) == 0 || !slices.Contains(tokens, q.tokens[0]) {
		return ""
	}
	taken := q.tokens[0]
	q.tokens = q.tokens[1:]
	return taken
}

func (q *query) expect(token string) { q.failed = q.accept(token) == "" || q.failed }

func (q *query) or() bool {
	result := q.and()
	for q.accept("or") != "" {
		result = q.and() || result
	}
	return result
}

func (q *query) and() bool {
	result := q.test()
	for q.accept("and") != "" {
		result = q.test() && result
	}
	return result
}

func (q *query) test() bool {
	switch opener := q.accept("(", "not", "starts-with", "contains"); opener {
	case "":
		return q.comparison()
	case "(":
		defer q.expect(")")
		return q.or()
	case "not":
		return !q.test()
	default:
		q.expect("(")
		text, _ := q.operand()
		q.expect(",")
		part, _ := q.operand()
		q.expect(")")
		return strings.HasPrefix(text, part) || opener == "contains" && strings.Contains(text, part)
	}
}

func (q *query) comparison() bool {
	left, leftKind := q.operand()
	operator := q.accept("=", "!=", "<", "<=", ">", ">=")
	if operator == "" {
		return leftKind != absent
	}
	right, rightKind := q.operand()
	x, y := number(left), number(right)
	equal := left == right
	if leftKind == numeric || rightKind == numeric {
		equal = x == y
	}
	outcomes := map[string]bool{"=": equal, "!=": !equal, "<": x < y, "<=": x <= y, ">": x > y, ">=": x >= y}
	return leftKind != absent && rightKind != absent && outcomes[operator]
}

// The kinds of operand.
const (
	absent = iota // a field that the stream does not have
	textual
	numeric
)

func (q *query) operand() (value string, kind int) {
	if len(q.tokens) == 0 {
		q.failed = true
		return "", absent
	}
	t := q.accept(q.tokens[0])
	if len(t) > 1 && (t[0] == '\'' || t[0] == '"') {
		return t[1 : len(t)-1], textual
	}
	if field, ok := q.fields[strings.TrimPrefix(strings.TrimLeft(t, "./"), "info/")]; ok {
		return field, textual
	}
	if !math.IsNaN(number(t)) {
		return t, numeric
	}
	return "", absent
}

func number(text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return x
}
