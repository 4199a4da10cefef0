package figure

import (
	"slices"
	"testing"
)

func TestWrap(t *testing.T) {
	font := Font{Size: 10}
	width := font.Width("0123456789")
	for text, want := range map[string][]string{
		"":                           nil,
		"0123456789":                 {"0123456789"},
		"0123 45678 90":              {"0123 45678", "90"},
		"2027-000123":                {"2027-", "000123"},
		"012345678901":               {"0123456789", "01"},
		"01234567890123456789012345": {"0123456789", "01234567…"},
	} {
		if got := font.Wrap(text, width, 2); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestUsersTextIsMadePrintable(t *testing.T) {
	for text, want := range map[string]string{
		"Che\u0302ne\r\n\tclair\x00": "Chêne clair", "Πόρτα Дверь Łódź Şişli": "Πόρτα Дверь Łódź Şişli",
		"Nguyễn": "Nguyen", "棚 😀": "□ □", "a\u202eb\u200b": "ab", "\xff": "□",
	} {
		if got := printable(OneLine(text)); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
