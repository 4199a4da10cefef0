package store

import (
	"errors"
	"math/big"

	"github.com/jackc/pgx/v5/pgtype"

	"cutplan/internal/cutting"
)

// lengthPlaces is the number of decimal places in a cutting.Length.
const lengthPlaces = 6

// registerLength makes a cutting.Length travel as the exact numeric it stands
// for. Left alone, pgx would send its count of millionths.
func registerLength(types *pgtype.Map) {
	types.RegisterDefaultPgType(cutting.Length(0), "numeric")
	types.TryWrapEncodePlanFuncs = append([]pgtype.TryWrapEncodePlanFunc{
		func(value any) (pgtype.WrappedEncodePlanNextSetter, any, bool) {
			length, ok := value.(cutting.Length)
			return &encodeLength{}, numericLength(length), ok
		},
	}, types.TryWrapEncodePlanFuncs...)
	types.TryWrapScanPlanFuncs = append([]pgtype.TryWrapScanPlanFunc{
		func(target any) (pgtype.WrappedScanPlanNextSetter, any, bool) {
			length, ok := target.(*cutting.Length)
			return &scanLength{}, (*numericLength)(length), ok
		},
	}, types.TryWrapScanPlanFuncs...)
}

type encodeLength struct{ next pgtype.EncodePlan }

func (p *encodeLength) SetNext(next pgtype.EncodePlan) { p.next = next }

func (p *encodeLength) Encode(value any, buf []byte) ([]byte, error) {
	return p.next.Encode(numericLength(value.(cutting.Length)), buf)
}

type scanLength struct{ next pgtype.ScanPlan }

func (p *scanLength) SetNext(next pgtype.ScanPlan) { p.next = next }

func (p *scanLength) Scan(src []byte, target any) error {
	return p.next.Scan(src, (*numericLength)(target.(*cutting.Length)))
}

type numericLength cutting.Length

// NumericValue drops trailing zeros, so that psql shows 716, not 716.000000.
func (l numericLength) NumericValue() (pgtype.Numeric, error) {
	digits, exponent := int64(l), int32(-lengthPlaces)
	for exponent < 0 && digits%10 == 0 {
		digits /= 10
		exponent++
	}
	return pgtype.Numeric{Int: big.NewInt(digits), Exp: exponent, Valid: true}, nil
}

func (l *numericLength) ScanNumeric(n pgtype.Numeric) error {
	if !n.Valid || n.NaN || n.InfinityModifier != pgtype.Finite {
		return errors.New("a length is null or not a finite number")
	}
	n.Exp += lengthPlaces
	millionths, err := n.Int64Value()
	*l = numericLength(millionths.Int64)
	return err
}

// nullIfZero is for a width, which is zero in a linear job and null in SQL.
func nullIfZero(l cutting.Length) *cutting.Length {
	if l == 0 {
		return nil
	}
	return &l
}
