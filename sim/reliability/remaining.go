package reliability

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// Remaining implements Law.
func (e Exponential) Remaining(_, p float64) float64 { return e.Quantile(p) }

// Remaining implements Law.
func (f Fixed) Remaining(age, _ float64) float64 { return max(float64(f)-age, 0) }

// Remaining adds a draw to the hazard met so far, in a form that keeps its digits when that is large.
func (w *weibull) Remaining(age, p float64) float64 {
	met, more := math.Pow(age/w.Lambda, w.K), -math.Log1p(-p)
	if met > more {
		return age * math.Expm1(math.Log1p(more/met)/w.K)
	}
	return w.Lambda*math.Pow(met+more, 1/w.K) - age
}

func (s shifted) Remaining(age, p float64) float64 {
	return max(s.by-age, 0) + s.Law.Remaining(max(age-s.by, 0), p)
}

// beyond returns how far past z a standard normal value lies, given that it does.
func beyond(z, p float64) float64 {
	const underflows = 30 // from here the tail is exponential, to one part in a thousand
	if z > underflows {
		return -math.Log1p(-p) / z
	}
	return max(-distuv.UnitNormal.Quantile((1-p)*distuv.UnitNormal.CDF(-z))-z, 0)
}

func (l lognormal) Remaining(age, p float64) float64 {
	if age == 0 {
		return l.Quantile(p)
	}
	return age * math.Expm1(l.Sigma*beyond((math.Log(age)-l.Mu)/l.Sigma, p))
}

func (n normal) Remaining(age, p float64) float64 { return n.sd * beyond((age-n.mean)/n.sd, p) }

func (g gamma) Remaining(age, p float64) float64 {
	const farTail = 1e-12 // beyond which the hazard is as good as constant, and the inverse is unsound
	if surviving := g.Survival(age); surviving > farTail {
		return max(mathext.GammaIncRegCompInv(g.Alpha, (1-p)*surviving)/g.Beta-age, 0)
	}
	past := g.Beta*age - g.Alpha + 1
	return -math.Log1p(-p) * age / (past + (g.Alpha-1)/(past+2))
}

func (u uniform) Remaining(age, p float64) float64 { return remainingOfBounded(u, u.CDF(age), age, p) }

func (t triangular) Remaining(age, p float64) float64 {
	return remainingOfBounded(t, t.CDF(age), age, p)
}

func remainingOfBounded(l Law, ended, age, p float64) float64 {
	return max(l.Quantile(min(ended+p*(1-ended), 1))-age, 0)
}

func (e empirical) Remaining(age, p float64) float64 {
	longer := e.values[sort.Search(len(e.values), func(i int) bool { return e.values[i] > age }):]
	if len(longer) == 0 {
		return 0
	}
	return empirical{values: longer}.Quantile(p) - age
}
