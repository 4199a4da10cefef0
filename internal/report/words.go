package report

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"cutplan/internal/cutting"
)

const (
	inches = "in"
	// finestFraction is the finest mark on a rule, in parts of an inch.
	finestFraction = 64
)

// FormatLength writes a length exactly, without its unit. Inches are written
// as a fraction, such as 23 5/8, if they are a whole number of 64ths.
func FormatLength(length cutting.Length, unit string) string {
	const mark = cutting.Unit / finestFraction
	whole, rest := length/cutting.Unit, length%cutting.Unit
	if unit != inches || rest <= 0 || rest%mark != 0 {
		return length.String()
	}
	numerator, denominator := rest/mark, finestFraction
	for numerator%2 == 0 {
		numerator, denominator = numerator/2, denominator/2
	}
	if whole == 0 {
		return fmt.Sprintf("%d/%d", numerator, denominator)
	}
	return fmt.Sprintf("%d %d/%d", whole, numerator, denominator)
}

// FormatSize writes "716 × 396", or the length alone if there is no width.
func FormatSize(length, width cutting.Length, unit string) string {
	if width == 0 {
		return FormatLength(length, unit)
	}
	return FormatLength(length, unit) + " × " + FormatLength(width, unit)
}

func (d *Document) length(length cutting.Length) string {
	return FormatLength(length, d.details.Material.Unit)
}

func (d *Document) size(length, width cutting.Length) string {
	return FormatSize(length, width, d.details.Material.Unit)
}

// withUnit follows a length or a size with the unit, if that is known.
func (d *Document) withUnit(text string) string { return joined(" ", text, d.details.Material.Unit) }

// headed follows the title of a column of lengths with the unit.
func (d *Document) headed(title string) string { return joined(", ", title, d.details.Material.Unit) }

// joined joins the words that are not empty.
func joined(separator string, words ...string) string {
	var kept []string
	for _, word := range words {
		if word != "" {
			kept = append(kept, word)
		}
	}
	return strings.Join(kept, separator)
}

// when is the text if the condition holds, and else empty.
func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

func whole[N int | int64](number N) string { return strconv.FormatInt(int64(number), 10) }

// counted writes "1 sheet" or "3 sheets".
func counted[N int | int64](number N, noun string) string {
	return whole(number) + " " + noun + when(number != 1, "s")
}

func capitalised(text string) string {
	_, first := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:first]) + text[first:]
}

func percent(fraction float64) string { return fmt.Sprintf("%.2f%%", 100*max(0, fraction)) }

// span writes "4–9", or "4" if that is both ends.
func span[N int | int64](first, last N) string {
	if first == last {
		return whole(first)
	}
	return whole(first) + "–" + whole(last)
}

// spans writes rising numbers as "1–3, 7".
func spans(numbers []int) string {
	var runs []string
	for start, i := 0, 0; i < len(numbers); i++ {
		if i == len(numbers)-1 || numbers[i+1] != numbers[i]+1 {
			runs, start = append(runs, span(numbers[start], numbers[i])), i+1
		}
	}
	return strings.Join(runs, ", ")
}
