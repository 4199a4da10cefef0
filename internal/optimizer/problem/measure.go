package problem

import "math"

// CommonMeasure is the greatest number of up to six decimals that divides all
// the figures, or zero if there is none. Every sum of them is a multiple of it,
// so a bound on such a sum may be rounded to one.
func CommonMeasure(figures []float64) float64 {
	// Past this, float64 cannot tell a whole number from a fraction.
	const largest = 1 << 47
	for scale := 1.0; scale <= 1e6; scale *= 10 {
		var measure int64
		for _, figure := range figures {
			scaled := figure * scale
			if scaled > largest || math.Abs(scaled-math.Round(scaled)) > 1e-15*scaled {
				measure = 0
				break
			}
			measure = GCD(measure, int64(math.Round(scaled)))
		}
		if measure > 0 {
			return float64(measure) / scale
		}
	}
	return 0
}
