package colorimetry

// Diagonal returns the matrix that scales each component by its own factor.
func Diagonal(a, b, c float64) Matrix { return Matrix{{a, 0, 0}, {0, b, 0}, {0, 0, c}} }

// Apply returns m v.
func (m Matrix) Apply(v XYZ) XYZ {
	return XYZ{
		m[0][0]*v[0] + m[0][1]*v[1] + m[0][2]*v[2],
		m[1][0]*v[0] + m[1][1]*v[1] + m[1][2]*v[2],
		m[2][0]*v[0] + m[2][1]*v[1] + m[2][2]*v[2],
	}
}

// Mul returns m n, which applies n first.
func (m Matrix) Mul(n Matrix) (product Matrix) {
	for i := range 3 {
		for j := range 3 {
			product[i][j] = m[i][0]*n[0][j] + m[i][1]*n[1][j] + m[i][2]*n[2][j]
		}
	}
	return product
}

// Inverse returns the inverse of m, which must not be singular.
func (m Matrix) Inverse() (inverse Matrix) {
	cofactor := func(i, j int) float64 {
		return m[(i+1)%3][(j+1)%3]*m[(i+2)%3][(j+2)%3] - m[(i+1)%3][(j+2)%3]*m[(i+2)%3][(j+1)%3]
	}
	determinant := m[0][0]*cofactor(0, 0) + m[0][1]*cofactor(0, 1) + m[0][2]*cofactor(0, 2)
	for i := range 3 {
		for j := range 3 {
			inverse[j][i] = cofactor(i, j) / determinant
		}
	}
	return inverse
}

// Float32 returns the elements row by row, for work on pixels.
func (m Matrix) Float32() (elements [9]float32) {
	for i := range elements {
		elements[i] = float32(m[i/3][i%3])
	}
	return elements
}
