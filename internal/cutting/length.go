package cutting

// Length is an exact decimal length, in millionths of the material's unit.
// The product of two lengths can overflow: take areas in floating point.
type Length int64

// Unit is one millimetre, inch or whatever the material is measured in.
const Unit Length = 1_000_000

// Float is the length in units. It is for areas and drawings, never for
// deciding whether a part fits.
func (l Length) Float() float64 { return float64(l) / float64(Unit) }
