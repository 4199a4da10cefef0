package grid

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

type stylesPart struct {
	Formats []struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	} `xml:"numFmts>numFmt"`
	Cells []struct {
		Format int `xml:"numFmtId,attr"`
	} `xml:"cellXfs>xf"`
}

// numberFormat is the part of a cell's format that changes what its number means.
type numberFormat struct {
	date, clock, percent bool
	// digits is the width of a format such as 00000, which shows leading zeros.
	digits int
	// suffix is the unit or the percent sign of a format such as 0.0 "cm".
	suffix string
}

func (s stylesPart) formats() []numberFormat {
	custom := map[int]numberFormat{}
	for _, format := range s.Formats {
		custom[format.ID] = parseFormat(format.Code)
	}
	formats := make([]numberFormat, len(s.Cells))
	for i, cell := range s.Cells {
		id := cell.Format
		format, ok := custom[id]
		if !ok { // built in: ECMA-376 part 1, 18.8.30
			format.percent = id == 9 || id == 10
			format.clock = id >= 18 && id <= 21 || id >= 45 && id <= 47
			format.date = id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
		}
		formats[i] = format
	}
	return formats
}

var (
	formatLiteral = regexp.MustCompile(`"[^"]*"|\\.|\[[^\]]*\]|[_*].`)
	formatSuffix  = regexp.MustCompile(`[0#?l] ?(mm|cm|m|in|ft|%)$`)
)

func parseFormat(code string) numberFormat {
	code, _, _ = strings.Cut(strings.ToLower(code), ";")
	bare := formatLiteral.ReplaceAllString(code, "")
	format := numberFormat{date: strings.ContainsAny(bare, "dy"), percent: strings.Contains(bare, "%")}
	format.clock = !format.date && strings.Contains(bare, ":")
	if len(code) <= 32 && strings.Trim(code, "0") == "" {
		format.digits = len(code)
	}
	shown := strings.NewReplacer(`\"`, "in", `"`, "", `\`, "").Replace(code)
	if unit := formatSuffix.FindStringSubmatch(shown); unit != nil && !format.date {
		format.suffix = unit[1]
	}
	return format
}

// cell writes a stored number as the text that it stands for.
func (f numberFormat) cell(stored string, date1904 bool) Cell {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{Text: tidy(stored)}
	}
	if f.date && value >= 0 && value < 3e6 {
		return Cell{Text: SerialDate(int(value), date1904).Format(time.DateOnly)}
	}
	if f.clock && value >= 0 && value < 3e6 {
		seconds := int64(math.Round(value * 24 * 60 * 60))
		return Cell{Text: fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)}
	}
	if f.percent {
		value *= 100
	}
	// A spreadsheet shows 15 digits. Beyond them is binary noise: 716.10000000000002.
	if value != math.Trunc(value) {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	}
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if len(text) < f.digits && value >= 0 && value == math.Trunc(value) {
		text = strings.Repeat("0", f.digits-len(text)) + text
	}
	switch {
	case f.percent:
		text += "%"
	case f.suffix != "":
		text += " " + f.suffix
	}
	return Cell{Text: text, Type: Number}
}

// SerialDate is the day that a spreadsheet numbers so. It is right from March 1900 on.
func SerialDate(day int, date1904 bool) time.Time {
	if date1904 {
		return time.Date(1904, time.January, 1+day, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30+day, 0, 0, 0, 0, time.UTC)
}
