package table_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/availsim/availsim/internal/base/diag"
)

// workbook has a cover sheet, then a sheet Data whose table stands under a title at B3.
func workbook(t testing.TB, fill func(w *excelize.File) error) string {
	t.Helper()
	w := excelize.NewFile()
	_, err := w.NewSheet("Data")
	err = errors.Join(err, w.SetCellStr("Sheet1", "A1", "Cover"), w.SetCellStr("Data", "A1", "Flows in March"),
		w.SetSheetRow("Data", "B3", &[]string{"ID", "Flow (MW)"}), fill(w))
	var saved bytes.Buffer
	if err = errors.Join(err, w.Write(&saved)); err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

func formatted(w *excelize.File, cell string, value float64, format string) error {
	style, err := w.NewStyle(&excelize.Style{CustomNumFmt: &format})
	return errors.Join(err, w.SetCellFloat("Data", cell, value, -1, 64), w.SetCellStyle("Data", cell, cell, style))
}

func TestAWorkbookGivesWhatItsCellsMean(t *testing.T) {
	data := workbook(t, func(w *excelize.File) error {
		return errors.Join(
			w.SetSheetCol("Data", "B4", &[]string{"rounded", "percent", "formula", "merged", "below", "", "days", "noise"}),
			formatted(w, "C4", 1234.567, "#,##0"), formatted(w, "C5", 0.07, "0%"), w.SetCellFormula("Data", "C6", "2*21"),
			w.SetCellInt("Data", "C7", 5), w.MergeCell("Data", "C7", "C8"),
			formatted(w, "B9", 7, "000"), w.SetCellFloat("Data", "C9", 1.234, -1, 64),
			formatted(w, "C10", 3, `0" d"`), w.SetCellFloat("Data", "C11", 0.30000000000000004, -1, 64))
	})
	want := [][2]string{
		{"rounded", "1234.567"}, {"percent", "7%"}, {"formula", "42"}, {"merged", "5"}, {"below", "5"}, {"007", "1.234"}, {"days", "3d"}, {"noise", "0.3"},
	}
	if got, err := read(data, wantIDAndFlow, 0); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestNumbersTypedAsTextFollowTheirColumnsMark(t *testing.T) {
	data := workbook(t, func(w *excelize.File) error {
		return errors.Join(w.SetSheetCol("Data", "B4", &[]string{"a", "b", "c"}),
			w.SetSheetCol("Data", "C4", &[]string{"1.200", "1.150,25"}), w.SetCellFloat("Data", "C6", 1.234, -1, 64))
	})
	if got, err := read(data, wantIDAndFlow, 0); err != nil || !slices.Equal(got, [][2]string{{"a", "1200"}, {"b", "1150.25"}, {"c", "1.234"}}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestWorkbookProblemsNameTheSheetRowAndColumn(t *testing.T) {
	data := workbook(t, func(w *excelize.File) error { return w.SetSheetRow("Data", "B4", &[]string{"a", "1,234"}) })
	_, err := read(data, wantIDAndFlow, 0)
	wantProblem(t, err, `sheet "Data", row 4, column 3 (Flow (MW))`)

	misnamed := wantIDAndFlow
	misnamed.Sheet = "Date"
	_, err = read(data, misnamed, 0)
	wantProblem(t, err, `did you mean "Data"`)

	_, err = read(workbook(t, func(w *excelize.File) error { return w.SetSheetRow("Sheet1", "A2", &[]string{"id", "flow"}) }), wantIDAndFlow, 0)
	wantProblem(t, err, "cannot tell which sheet")
}

// withSheet returns a workbook whose sheet Data has the given XML.
func withSheet(t testing.TB, book, xml string) string {
	t.Helper()
	const part = "xl/worksheets/sheet2.xml"
	from, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	if err != nil {
		t.Fatal(err)
	}
	var saved bytes.Buffer
	to := zip.NewWriter(&saved)
	for _, f := range from.File {
		if f.Name != part {
			err = errors.Join(err, to.Copy(f))
		}
	}
	sheet, failed := to.Create(part)
	if err = errors.Join(err, failed); err == nil {
		_, err = sheet.Write([]byte(xml))
	}
	if err = errors.Join(err, to.Close()); err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

func blank(*excelize.File) error { return nil }

func TestAnArchiveBombIsRefusedUnpacked(t *testing.T) {
	_, err := read(withSheet(t, workbook(t, blank), strings.Repeat(" ", 64<<20)), wantIDAndFlow, 0)
	wantProblem(t, err, "unpacks past the limit")
	farRight := strings.Repeat(`<row><c r="XFD1"><v>1</v></c></row>`, 5000)
	_, err = read(withSheet(t, workbook(t, blank), "<worksheet><sheetData>"+farRight+"</sheetData></worksheet>"), wantIDAndFlow, 0)
	wantProblem(t, err, "80 million cells")
}

const smallSheet = `<worksheet><sheetData>
<row r="1"><c r="A1" t="inlineStr"><is><t>id</t></is></c><c r="B1" t="inlineStr"><is><t>flow</t></is></c></row>
<row r="2"><c r="A2" t="s"><v>0</v></c><c r="B2" s="0"><f>1+1</f></c></row><row r="3"><c r="A3"><v>3</v></c></row>
</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells></worksheet>`

func TestASheetCutShortIsNotReadAsAShorterOne(t *testing.T) {
	header, _, _ := strings.Cut(smallSheet, `<row r="2"`)
	_, err := read(withSheet(t, workbook(t, blank), header), wantIDAndFlow, 0)
	wantProblem(t, err, "cannot read the workbook")
}

func FuzzSheet(f *testing.F) {
	book := workbook(f, blank)
	f.Add(smallSheet)
	f.Fuzz(func(t *testing.T, xml string) {
		if _, err := read(withSheet(t, book, xml), wantIDAndFlow, 0); err != nil && !diag.IsInput(err) {
			t.Fatalf("not reported as bad input: %v", err)
		}
	})
}
