package importer

import "strings"

type tokenKind int

const (
	endOfFile tokenKind = iota
	wordToken
	numberToken
	textToken
	signToken // an operator, a bracket, a separator or a line break
)

type token struct {
	kind   tokenKind
	text   string
	line   int
	spaced bool // white space stands before it
}

// scanner yields the tokens of MATLAB or Octave code, without its comments and continuations. A copy looks ahead.
type scanner struct {
	token
	rest     string
	restLine int
}

func (s *scanner) at(sign string) bool { return s.kind == signToken && s.text == sign }

func (s *scanner) accept(sign string) bool {
	if !s.at(sign) {
		return false
	}
	s.advance()
	return true
}

func (s *scanner) atStatementEnd() bool {
	return s.kind == endOfFile || s.at(";") || s.at(",") || s.at("\n")
}

func (s *scanner) peek() token {
	ahead := *s
	ahead.advance()
	return ahead.token
}

func (s *scanner) advance() {
	atLineStart := s.at("\n") || s.kind == endOfFile
	afterValue := s.kind == wordToken || s.kind == numberToken || s.at(")") || s.at("]") || s.at("}") || s.at("'")
	spaced := s.skipSpace(atLineStart)
	kind, size := signToken, 1
	switch rest := s.rest; {
	case rest == "":
		kind, size = endOfFile, 0
	case isDigit(rest[0]), rest[0] == '.' && len(rest) > 1 && isDigit(rest[1]):
		kind, size = numberToken, numberLength(rest)
	case isLetter(rest[0]):
		for kind = wordToken; size < len(rest) && (isLetter(rest[size]) || isDigit(rest[size])); {
			size++
		}
	case rest[0] == '"', rest[0] == '\'' && (spaced || !afterValue):
		if length := textLength(rest); length > 0 {
			kind, size = textToken, length
		}
	case len(rest) > 2 && (rest[:3] == ".*=" || rest[:3] == "./="):
		size = 3
	case len(rest) > 1 && (rest[1] == '=' && strings.IndexByte("=~!<>+-*/^", rest[0]) >= 0 ||
		rest[0] == '.' && strings.IndexByte("*/^'", rest[1]) >= 0 || rest[:2] == "&&" || rest[:2] == "||"):
		size = 2
	}
	s.token, s.rest = token{kind, s.rest[:size], s.restLine, spaced}, s.rest[size:]
	if s.at("\n") {
		s.restLine++
	}
}

func (s *scanner) skipSpace(atLineStart bool) (skipped bool) {
	for ; s.rest != ""; skipped = true {
		switch c := s.rest[0]; {
		case c == ' ' || c == '\t':
			s.rest = s.rest[1:]
		case strings.HasPrefix(s.rest, "..."):
			_, s.rest, _ = strings.Cut(s.rest, "\n")
			s.restLine, atLineStart = s.restLine+1, true
		case c == '%' || c == '#':
			s.skipComment(atLineStart)
		default:
			return skipped
		}
	}
	return skipped
}

// skipComment takes the line break too if the comment has its lines to itself. Block comments nest.
func (s *scanner) skipComment(atLineStart bool) {
	for depth := 0; s.rest != ""; {
		line, rest, _ := strings.Cut(s.rest, "\n")
		if !atLineStart {
			s.rest = s.rest[len(line):]
			return
		}
		switch strings.TrimSpace(line) {
		case "%{", "#{":
			depth++
		case "%}", "#}":
			depth--
		}
		s.rest, s.restLine = rest, s.restLine+1
		if depth <= 0 {
			return
		}
	}
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' }

// numberLength takes in any letters that follow, so that 2i or 0x1F is one token, though no plain number.
func numberLength(code string) (size int) {
	for ; size < len(code); size++ {
		switch c := code[size]; {
		case isDigit(c), isLetter(c):
		case c == '.' && !strings.HasPrefix(code[size:], "...") && (size+1 == len(code) || strings.IndexByte("*/^'", code[size+1]) < 0):
		case (c == '+' || c == '-') && strings.IndexByte("eEdD", code[size-1]) >= 0:
		default:
			return size
		}
	}
	return size
}

// textLength is 0 if the quote is not closed on its line. A doubled quote stands for one.
func textLength(code string) int {
	for i := 1; i < len(code) && code[i] != '\n'; i++ {
		if code[i] == code[0] {
			i++
			if i == len(code) || code[i] != code[0] {
				return i
			}
		}
	}
	return 0
}
