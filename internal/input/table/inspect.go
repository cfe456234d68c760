package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/availsim/availsim/internal/base/diag"
)

// Real workbooks shrink about tenfold when zipped. Far more marks an archive bomb.
const (
	greatestPacking = 200
	alwaysUnpacked  = 16 << 20
	deepestXML      = 64
)

var maybeGrouped = regexp.MustCompile(`^\s*[-+]?\d{1,3}\.\d{3}\s*$`)

// inspect refuses archive bombs, and notes what needs a closer look. The zip reader holds each part to its stated size.
func (w *workbook) inspect(data string) error {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return w.damaged(err)
	}
	room := uint64(min(alwaysUnpacked+greatestPacking*len(data), MaxFileSize))
	for _, part := range archive.File {
		if part.UncompressedSize64 > room {
			return diag.Errorf(diag.At(w.name, 0),
				"the workbook unpacks past the limit of 1 GiB, or of %d times its size; save the sheet as .csv", greatestPacking)
		}
		room -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		if path.Base(path.Dir(part.Name)) == "worksheets" && path.Ext(part.Name) == ".xml" || strings.EqualFold(path.Base(part.Name), "sharedStrings.xml") {
			if err := w.inspectPart(part); diag.IsInput(err) {
				return err
			} else if err != nil {
				return w.damaged(err)
			}
		}
	}
	return nil
}

// inspectPart also finds broken XML, at which the workbook library would quietly end the sheet.
func (w *workbook) inspectPart(part *zip.File) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	decoder.CharsetReader = func(_ string, raw io.Reader) (io.Reader, error) { return raw, nil }
	depth, opened, awaitingValue := 0, "", false
	cells, rowWidth := 0, 0 // with the empty ones, which take no room in the file
	for depth <= deepestXML {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			if depth, opened = depth+1, t.Name.Local; opened == "c" {
				rowWidth = max(rowWidth+1, columnOf(t))
			}
			w.hasMerged, awaitingValue = w.hasMerged || opened == "mergeCell", awaitingValue || opened == "f"
		case xml.CharData:
			if awaitingValue = awaitingValue && opened != "v"; opened == "t" && maybeGrouped.Match(t) {
				w.groupedTexts[Clean(string(t))] = true
			}
		case xml.EndElement:
			if depth, opened = depth-1, ""; t.Name.Local == "c" {
				w.hasUncalculated, awaitingValue = w.hasUncalculated || awaitingValue, false
			} else if t.Name.Local == "row" {
				if cells, rowWidth = cells+rowWidth, 0; cells > maxCells {
					return tooManyCells(diag.At(w.name, 0))
				}
			}
		}
	}
	return fmt.Errorf("nesting is past the depth limit of %d levels", deepestXML)
}

func columnOf(cell xml.StartElement) int {
	for _, a := range cell.Attr {
		if a.Name.Local == "r" {
			column, _, _ := excelize.CellNameToCoordinates(a.Value) // a bad name gives -1
			return column
		}
	}
	return 0
}
