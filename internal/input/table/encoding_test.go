package table_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"github.com/availsim/availsim/internal/input/table"
)

func TestOtherCodePagesWarnUntilTheyAreNamed(t *testing.T) {
	for _, c := range []struct {
		enc         encoding.Encoding
		text, names string
	}{
		{charmap.Windows1251, "Москва", "windows-1251 cp1251 CP-1251 win1251 1251"},
		{charmap.Windows1251, "ПС 1", "cp1251"},
		{charmap.Windows1250, "Wrocław", "windows-1250"},
		{charmap.Windows1253, "Αθήνα", "cp1253"},
		{charmap.KOI8R, "Омск", "koi8-r koi8_r"},
		{charmap.CodePage850, "Zürich", "cp850"},
		{charmap.Macintosh, "Zürich", "mac_roman macintosh"},
		{simplifiedchinese.GBK, "北京", "gbk gb2312 cp936 gb18030"},
		{traditionalchinese.Big5, "台北變電所", "big5 cp950"},
		{japanese.ShiftJIS, "東京", "shift-jis Shift_JIS sjis cp932"},
		{japanese.ShiftJIS, "ポンプ", "sjis"},
		{korean.EUCKR, "서울", "euc-kr euc_kr cp949"},
	} {
		want := "id\n" + c.text + "\n"
		data, err := c.enc.NewEncoder().String(want)
		if err != nil {
			t.Fatal(err)
		}
		if _, warnings, err := table.DecodeAs("f", data, ""); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0].Error(), "f:2: ") {
			t.Errorf("%s unnamed: %v, %v", c.text, warnings, err)
		}
		for name := range strings.FieldsSeq(c.names) {
			if got, warnings, err := table.DecodeAs("f", data, name); got != want || warnings != nil || err != nil {
				t.Errorf("%s: got %q, %v, %v", name, got, warnings, err)
			}
		}
	}
}

func TestWesternEuropeanTextIsQuiet(t *testing.T) {
	const want = "Größe,Conceição,Hämeenlinna ääni,créée à l’été,Å,Ø 200,20 °C,Nm³/h,µm,« Île »,„Süd“,5 €,nº 1,¿Qué?,Þórshöfn,A–B,Œuvre,±½"
	data, _ := charmap.Windows1252.NewEncoder().String(want)
	for _, name := range []string{"", "latin1", "latin-1", "ISO-8859-1", "cp1252"} {
		if got, warnings, err := table.DecodeAs("f", data, name); got != want || warnings != nil || err != nil {
			t.Errorf("%q: got %q, %v, %v", name, got, warnings, err)
		}
	}
}

func TestAWrongEncodingIsNamed(t *testing.T) {
	_, _, err := table.DecodeAs("f", "a", "klingon")
	wantProblem(t, err, "shift-jis")
	_, _, err = table.DecodeAs("f", "a\nZ\xfcrich", "utf-8")
	wantProblem(t, err, "f:2: this is not utf-8")
	if _, warnings, _ := table.DecodeAs("f", "Москва", "cp1251"); len(warnings) != 1 {
		t.Errorf("UTF-8 read as a code page gives %v", warnings)
	}
	if got, _, _ := table.DecodeAs("f", "\uFEFFМосква", "cp1251"); got != "Москва" {
		t.Errorf("the byte-order mark is not heeded: %q", got)
	}
}
