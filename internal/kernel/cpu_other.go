//go:build !amd64 || purego

package kernel

const useAVX2 = false

// These stand in for the assembly, and are never called.

func blockRangesAVX2(int, [][3]float32, *[16][]float32)           { panic(noAssembly) }
func markChromaAVX2(int, []uint64, []float32, []float32, float32) { panic(noAssembly) }
func markFringesAVX2(int, []uint64, *[3][]float32, *[12][]float32, *[6]float32) {
	panic(noAssembly)
}

func fromUint16AVX2(int, []float32, []byte)                           { panic(noAssembly) }
func flatFieldAVX2(int, []float32, []uint64, *[4][]byte, *[9]float32) { panic(noAssembly) }
func mixAVX2(int, []float32, [][]float32, []float32, float32)         { panic(noAssembly) }
func divideAVX2(int, []float32, []float32)                            { panic(noAssembly) }
func addUnclippedAVX2(int, []float32, []float32, []float32, []float32, float32, float32) {
	panic(noAssembly)
}
func rootProductsAVX2(int, *[3][]float32)                       { panic(noAssembly) }
func skipInsideAVX2(int, []float32, float32, float32) int       { panic(noAssembly) }
func markNotBelowAVX2(int, []uint64, []float32, float32)        { panic(noAssembly) }
func interleave3AVX2(int, []float32, *[3][]float32)             { panic(noAssembly) }
func transform3AVX2(int, *[3][]float32, []float32, *[9]float32) { panic(noAssembly) }
func sum5AVX2(int, []float32, *[5][]float32)                    { panic(noAssembly) }
func addSobelAVX2(int, []float32, *[3][]float32)                { panic(noAssembly) }
func interpolateAVX2(int, []float32, *[6][]float32, *[3][6]float32, float32, float32) {
	panic(noAssembly)
}
func labAVX2(int, *[3][]float32) { panic(noAssembly) }
func findNotableAVX2(int, []uint64, []int32, *[3][]float32, []float32, *[9]float32, float32) {
	panic(noAssembly)
}
func curveAVX2(int, []float32, *[5]float32, float32) { panic(noAssembly) }
func cameraFieldAVX2(int, []float32, []uint64, *[4][]byte, *[2][]float32, *[16]float32) {
	panic(noAssembly)
}

const noAssembly = "kernel: there is no assembly for this processor"
