package table

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/availsim/availsim/internal/base/diag"
)

// MaxFileSize is the limit on an input file, and on what an archive unpacks to.
const MaxFileSize = 1 << 30

// ReadFile returns the bytes of an input file. A file that cannot be read gives an error with no place.
func ReadFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", unreadable(path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return "", unreadable(path, err)
	}
	if info.Mode()&fs.ModeDevice != 0 {
		return "", unreadable(path, errors.New("it is a device"))
	}
	var data strings.Builder
	if info.Size() <= MaxFileSize {
		data.Grow(int(info.Size()))
		if _, err := io.Copy(&data, io.LimitReader(f, MaxFileSize+1)); err != nil {
			return "", unreadable(path, err)
		}
	}
	if info.Size() > MaxFileSize || data.Len() > MaxFileSize {
		return "", diag.Errorf(diag.At(path, 0), "the file is past the limit of 1 GiB; split it or drop unused columns")
	}
	return data.String(), nil
}

func unreadable(path string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return diag.Usage("cannot read %s: %v; check the path", path, err)
}

// ReadText returns a text file as Decode does.
func ReadText(path string) (string, error) {
	data, err := ReadFile(path)
	if err != nil {
		return "", err
	}
	return Decode(path, data)
}

// Decode is DecodeAs for text of unknown encoding, with no warnings.
func Decode(name, data string) (string, error) {
	text, _, err := DecodeAs(name, data, "")
	return text, err
}

// DecodeAs returns text as UTF-8 with no byte-order mark and with \n ending each line. With no encoding named,
// it reads UTF-8, UTF-16, UTF-32 or else Windows-1252, and warns of text that looks like another code page.
func DecodeAs(file, content, encoding string) (text string, warnings []diag.Problem, err error) {
	if isWorkbook(content) || isParquet(content) {
		return "", nil, diag.Errorf(diag.At(file, 0), "this is a workbook or a Parquet table; name it in a study, as in `nodes: %s` (`availsim init` writes one)", filepath.Base(file))
	}
	if text, warnings, err = toUTF8(file, content, encoding); err != nil {
		return "", nil, err
	}
	text = strings.TrimRight(strings.TrimLeft(text, "\uFEFF"), "\x1a")
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", nil, diag.Errorf(diag.At(file, lineAt(text, at)), "this is not a text file; save it as UTF-8 text, or a table as .csv or .xlsx")
	}
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, warnings, nil
}

// isMostlyUTF8 reports UTF-8 into which some Windows-1252 has been pasted. That code page alone seldom spells a valid sequence.
func isMostlyUTF8(data string) bool {
	lead := 0
	for _, r := range data {
		if r == utf8.RuneError {
			lead--
		} else if r >= utf8.RuneSelf {
			lead++
		}
	}
	return lead >= 0
}

func mendStrayBytes(data string) string {
	if utf8.ValidString(data) {
		return data
	}
	var mended strings.Builder
	for at, r := range data {
		if r == utf8.RuneError {
			r = charmap.Windows1252.DecodeByte(data[at])
		}
		mended.WriteRune(r)
	}
	return mended.String()
}

// plainSigns turns full-width digits and marks, and the typographic minus, into ASCII.
func plainSigns(text string) string {
	if isASCII(text) {
		return text
	}
	return strings.ReplaceAll(width.Fold.String(text), "\u2212", "-")
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Clean trims text, makes odd spaces plain, drops invisible characters and composes accents,
// so that names which look alike are equal.
func Clean(text string) string {
	if !isASCII(text) {
		text = norm.NFC.String(strings.Map(plainSpace, text))
	}
	return strings.TrimSpace(text)
}

func plainSpace(r rune) rune {
	switch {
	case r == '\uFEFF' || r == '\u200B' || r == '\u200E' || r == '\u200F' || r == '\u2060' || r == '\u00AD':
		return -1
	case r >= utf8.RuneSelf && unicode.IsSpace(r):
		return ' '
	}
	return r
}
