package notation

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// typography is applied before Unicode's own folding, which would turn 29½
// into 291/2 and ″ into two primes.
var typography = strings.NewReplacer(
	"″", `"`, "“", `"`, "”", `"`, "′", "'", "‘", "'", "’", "'", "´", "'", "×", "x", "−", "-", "–", "-", "—", "-", "‑", "-",
	"ß", "ss", "º", "°", "½", " 1/2", "¼", " 1/4", "¾", " 3/4", "⅛", " 1/8", "⅜", " 3/8", "⅝", " 5/8", "⅞", " 7/8",
	"⅓", " 1/3", "⅔", " 2/3", "²", "^2", "³", "^3",
)

// Plain is a text in lower case, without accents or typographic characters.
func Plain(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		text = strings.Map(func(r rune) rune {
			if r == '⁄' {
				return '/'
			} else if unicode.In(r, unicode.Mn, unicode.Cf) {
				return -1
			}
			return r
		}, norm.NFKD.String(typography.Replace(text)))
	}
	return strings.ToLower(strings.TrimSpace(text))
}

// Key is the letters and digits of a text, by which names are compared.
func Key(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, Plain(text))
}

// Words makes a set of the words in a list.
func Words(list string) map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(list) {
		set[word] = true
	}
	return set
}

var (
	yesWords  = Words("yes y true t 1 1.0 x on sim s si oui o ja j wahr vrai v verdadeiro verdadero ✓ ✔ ☑")
	noWords   = Words("no n false f 0 0.0 off nao non nein falsch faux falso ✗ ✘ ☐")
	noneWords = Words("- -- --- n/a na n.a. null nil")
)

// YesNo reads yes or no in English, Portuguese, Spanish, French or German.
func YesNo(text string) (yes, ok bool) {
	word := strings.TrimSuffix(Plain(text), ".")
	return yesWords[word], yesWords[word] || noWords[word]
}

// IsNone says whether a text is empty, or a way of saying so, such as "n/a".
func IsNone(text string) bool { return text == "" || len(text) <= 4 && noneWords[Plain(text)] }
