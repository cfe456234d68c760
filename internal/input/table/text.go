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

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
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

// Decode turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with no byte-order mark
// and with \n ending each line.
func Decode(name, data string) (string, error) {
	if isWorkbook(data) {
		return "", diag.Errorf(diag.At(name, 0), "this is a workbook; name it in a study, as in `nodes: %s` (`availsim init` writes one)", filepath.Base(name))
	}
	if enc := encodingOf(data); enc != nil {
		var err error
		if data, err = enc.NewDecoder().String(data); err != nil {
			return "", diag.Errorf(diag.At(name, 0), "cannot decode the text: %v; save it as UTF-8", err)
		}
	}
	data = strings.TrimRight(strings.TrimLeft(mendStrayBytes(data), "\uFEFF"), "\x1a")
	if at := strings.IndexByte(data, 0); at >= 0 {
		return "", diag.Errorf(diag.At(name, 1+strings.Count(data[:at], "\n")),
			"this is not a text file; save it as UTF-8 text, or a table as .csv or .xlsx")
	}
	if strings.Contains(data, "\r") {
		data = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(data)
	}
	return data, nil
}

func encodingOf(data string) encoding.Encoding {
	// Without a mark, UTF-16 shows itself by the zero bytes of its ASCII characters.
	var zeros [2]int
	head := data[:min(len(data), 256)]
	for i := range len(head) {
		if head[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case strings.HasPrefix(data, "\xff\xfe\x00\x00"), strings.HasPrefix(data, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case strings.HasPrefix(data, "\xff\xfe"), strings.HasPrefix(data, "\xfe\xff"), zeros[1] > len(head)/4:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case zeros[0] > len(head)/4:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	case utf8.ValidString(data) || isMostlyUTF8(data):
		return nil
	}
	return charmap.Windows1252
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
