package grid

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	utf16Little = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16Big    = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// The UTF-32 marks come first: one of them starts like a UTF-16 mark.
var marks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16Little},
	{"\xfe\xff", utf16Big},
	{"\xef\xbb\xbf", encoding.Nop},
}

// decode returns a file as UTF-8, and the code page if it had to assume one.
func decode(data []byte, named string) (text, assumed string, err error) {
	chosen, err := encodingOf(data, named)
	if err != nil {
		return "", "", err
	}
	if chosen == nil {
		if at := foreignAt(data); at >= 0 {
			return "", "", notUTF8(data, at)
		}
		chosen, assumed = charmap.Windows1252, "Windows-1252"
	}
	if chosen != encoding.Nop {
		if data, err = chosen.NewDecoder().Bytes(data); err != nil {
			return "", "", fmt.Errorf("the file cannot be decoded: %w", err)
		}
	}
	if at := invalidAt(data); at >= 0 {
		return "", "", notUTF8(data, at)
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return "", "", &LineError{lineOf(data, at), "there is a NUL byte: this is not a CSV, TSV or .xlsx file, or it is damaged"}
	}
	// DOS programs end a text file with a control-Z.
	return strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a"), assumed, nil
}

// encodingOf returns nil where nothing says what the encoding is.
func encodingOf(data []byte, named string) (encoding.Encoding, error) {
	for _, m := range marks {
		if bytes.HasPrefix(data, []byte(m.mark)) {
			return m.encoding, nil
		}
	}
	if named != "" {
		chosen, err := htmlindex.Get(named)
		if err != nil {
			return nil, fmt.Errorf("--encoding %q is not known: try utf-8, utf-16le, windows-1250 or macintosh", named)
		}
		if chosen == unicode.UTF8 {
			chosen = encoding.Nop // refuse bad bytes, where the decoder would replace them
		}
		return chosen, nil
	}
	// Mostly ASCII text in UTF-16 has a zero in every other byte.
	var zeros [2]int
	head := data[:min(len(data), 512)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/4:
		return utf16Little, nil
	case zeros[0] > len(head)/4:
		return utf16Big, nil
	case utf8.Valid(data):
		return encoding.Nop, nil
	}
	return nil, nil
}

// foreignAt finds a sign that bytes which are not UTF-8 are not Windows-1252
// either: a byte that it leaves undefined, a word with no ASCII letter as in
// Cyrillic or Chinese, or UTF-8 elsewhere in the file. It returns -1 if there is none.
func foreignAt(data []byte) int {
	const longestWesternRun = 3
	run, sequences, strays := 0, 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		switch {
		case r < utf8.RuneSelf:
			run = 0
		case size > 1:
			sequences++
		default:
			strays++
			if run++; run > longestWesternRun || charmap.Windows1252.DecodeByte(data[at]) == utf8.RuneError {
				return at
			}
		}
		at += size
	}
	if sequences > 0 && sequences*4 >= strays {
		return invalidAt(data)
	}
	return -1
}

func invalidAt(data []byte) int {
	if utf8.Valid(data) {
		return -1
	}
	for at := 0; ; {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
}

func notUTF8(data []byte, at int) error {
	return &LineError{lineOf(data, at), fmt.Sprintf(
		"byte 0x%02X is not UTF-8, and the file does not look like Windows-1252: save it as UTF-8, or name its encoding with --encoding", data[at])}
}

func lineOf(data []byte, at int) int { return 1 + lineEnds(string(data[:at])) }

// lineEnds counts LF, CR LF and CR.
func lineEnds(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}
