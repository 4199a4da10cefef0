package grid

import (
	"regexp"
	"slices"
	"strings"
)

// HeaderDepth is how many rows may stand above a table's header.
const HeaderDepth = 100

var separatorLine = regexp.MustCompile(`^(?i)"?sep=([,;|\t:])"?[,;\t ]*(?:\r\n|\r|\n)`)

func readText(text string, headerScore func(Row) int) (Sheet, error) {
	s := scanner{text: text, line: 1}
	if declared := separatorLine.FindStringSubmatch(text); declared != nil {
		s = scanner{text: text[len(declared[0]):], line: 2, separator: declared[1][0]}
	} else {
		s.separator = findSeparator(text, headerScore)
	}
	sheet := Sheet{Separator: s.separator}
	var used budget
	for s.text != "" {
		row, err := s.row()
		if err != nil {
			return Sheet{}, err
		}
		if isEmpty(row.Cells) {
			continue
		}
		if err := used.spendRow(row); err != nil {
			return Sheet{}, err
		}
		row.Cells = slices.Clone(row.Cells)
		sheet.Rows = append(sheet.Rows, row)
	}
	return sheet, nil
}

// findSeparator takes the separator that yields the best header, and failing
// that the one that splits the most rows. The comma loses ties, since it also
// stands in numbers.
func findSeparator(text string, headerScore func(Row) int) byte {
	best, bestScore, bestSplit := byte(','), 0, 0
	for _, separator := range []byte("\t;|,") {
		s := scanner{text: text, separator: separator}
		score, split := 0, 0
		for rows := 0; rows < HeaderDepth && s.text != ""; {
			row, err := s.row()
			if err != nil {
				break
			}
			if isEmpty(row.Cells) {
				continue
			}
			rows++
			if len(row.Cells) > 1 {
				split++
				score = max(score, headerScore(row))
			}
		}
		if score > bestScore || score == bestScore && split > bestSplit {
			best, bestScore, bestSplit = separator, score, split
		}
	}
	return best
}

// scanner splits separated text. encoding/csv will not do: it must be told to
// accept the inch mark in 12 3/8", and then lets an unclosed quote swallow the
// rest of the file. Nor does it end a line at a lone CR.
type scanner struct {
	text      string
	line      int
	separator byte
	cells     []Cell
}

// row reads the next row. Its cells are valid until the next call.
func (s *scanner) row() (Row, error) {
	s.line += lineEnds(s.take(len(s.text) - len(strings.TrimLeft(s.text, "\r\n"))))
	line := s.line
	s.cells = s.cells[:0]
	for {
		text, err := s.cell()
		if err != nil {
			return Row{}, err
		}
		if len(s.cells) < MaxColumns {
			s.cells = append(s.cells, Cell{Text: text})
		} else if text != "" {
			return Row{}, tooWide(line)
		}
		if s.text == "" || s.text[0] != s.separator {
			break
		}
		s.text = s.text[1:]
	}
	s.text = strings.TrimPrefix(strings.TrimPrefix(s.text, "\r"), "\n")
	s.line++
	return Row{Line: line, Cells: s.cells}, nil
}

func (s *scanner) cell() (string, error) {
	s.text = strings.TrimLeft(s.text, " ")
	end := s.cellEnd(0)
	if !strings.HasPrefix(s.text, `"`) {
		return unwrap(tidy(s.take(end))), nil
	}
	closing := closingQuote(s.text)
	if closing > 0 {
		if after := s.cellEnd(closing); strings.TrimSpace(s.text[closing+1:after]) == "" {
			quoted := s.take(after)[1:closing]
			if ends := lineEnds(quoted); ends > 0 {
				s.line += ends
				quoted = strings.ReplaceAll(strings.ReplaceAll(quoted, "\r\n", "\n"), "\r", "\n")
			}
			return unwrap(tidy(strings.ReplaceAll(quoted, `""`, `"`))), nil
		}
	}
	// The quotes break the rules. Within one cell they can be taken as typed.
	text := tidy(s.take(end))
	switch {
	case strings.Count(text, `"`) == 1:
		return "", &LineError{s.line, "a quote opens and is not closed: " + strings.ToValidUTF8(text[:min(len(text), 40)], "")}
	case strings.HasSuffix(text, `"`):
		return tidy(text[1 : len(text)-1]), nil
	}
	return text, nil
}

func (s *scanner) take(n int) string {
	taken := s.text[:n]
	s.text = s.text[n:]
	return taken
}

func (s *scanner) cellEnd(from int) int {
	for i := from; i < len(s.text); i++ {
		if c := s.text[i]; c == s.separator || c == '\n' || c == '\r' {
			return i
		}
	}
	return len(s.text)
}

// closingQuote finds the quote that closes the one at text[0], or returns -1.
func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return i
		}
		i++
	}
	return -1
}

// unwrap undoes ="00417", which programs write to keep a spreadsheet from
// dropping leading zeros.
func unwrap(text string) string {
	if len(text) > 2 && strings.HasPrefix(text, `="`) && strings.IndexByte(text[2:], '"') == len(text)-3 {
		return tidy(text[2 : len(text)-1])
	}
	return text
}
