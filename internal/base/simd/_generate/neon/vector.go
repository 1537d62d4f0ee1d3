package main

const vectorBytes = 16

// A vector is one of V0 to V31.
type vector int

func vectors(first vector, n int) (all []vector) {
	for i := range vector(n) {
		all = append(all, first+i)
	}
	return all
}

// lanes is how a vector is divided.
type lanes struct {
	element, inGo, inARM string
	sizeBit              uint32
}

var (
	singles = lanes{"S", "S4", "4s", 0}
	doubles = lanes{"D", "D2", "2d", 1 << 22}
)

// An operation is a floating-point instruction on three vectors. Go's assembler lacks most, so they are written as words.
type operation struct {
	name string
	code uint32
}

var (
	add         = operation{"fadd", 0x4e20d400}
	subtract    = operation{"fsub", 0x4ea0d400}
	multiply    = operation{"fmul", 0x6e20dc00}
	divide      = operation{"fdiv", 0x6e20fc00}
	addProduct  = operation{"fmla", 0x4e20cc00}
	takeProduct = operation{"fmls", 0x4ea0cc00}
	distance    = operation{"fabd", 0x6ea0d400}
	greater     = operation{"fmax", 0x4e20f400}
	lesser      = operation{"fmin", 0x4ea0f400}
	atLeast     = operation{"fcmge", 0x6e20e400} // false for NaN
)

// do sets d to the result for a and b, or for a product changes d by it.
func (l lanes) do(op operation, d, a, b vector) {
	word := op.code | l.sizeBit | uint32(b)<<16 | uint32(a)<<5 | uint32(d)
	emit("WORD $%#08x // %s v%d.%s, v%d.%[4]s, v%[6]d.%[4]s", word, op.name, d, l.inARM, a, b)
}

// spread puts the number at a pointer into every lane of v.
func (l lanes) spread(v vector, from register) {
	emit("VLD1R (%v), [V%d.%s]", from, v, l.inGo)
}

// load fills an even number of vectors, from the given vector of memory on.
func load(to []vector, from register, first int) {
	for i := 0; i < len(to); i += 2 {
		emit("FLDPQ %d(%v), (F%d, F%d)", (first+i)*vectorBytes, from, to[i], to[i+1])
	}
}

func store(from []vector, to register) {
	for i := 0; i < len(from); i += 2 {
		emit("FSTPQ (F%d, F%d), %d(%v)", from[i], from[i+1], i*vectorBytes, to)
	}
}

// inPairs calls body for each of n vectors, after loading it from each array into that array's pair of vectors.
func inPairs(n int, arrays []register, first vector, body func(i int, loaded []vector)) {
	for i := range n {
		var loaded []vector
		for a, array := range arrays {
			pair := vectors(first+vector(2*a), 2)
			if i%2 == 0 {
				load(pair, array, i)
			}
			loaded = append(loaded, pair[i%2])
		}
		body(i, loaded)
	}
}

func zero(all ...vector) {
	for _, v := range all {
		emit("VMOVI $0, V%d.B16", v)
	}
}

func move(to, from vector) { emit("VMOV V%d.B16, V%d.B16", from, to) }

// gather ORs comparison i of a series into all.
func gather(all, comparison vector, i int) {
	if i == 0 {
		move(all, comparison)
		return
	}
	emit("VORR V%d.B16, V%d.B16, V%[2]d.B16", comparison, all)
}

// anyLane returns a register that is zero only if v is.
func anyLane(v vector) register {
	emit("VMOV V%d.D[0], %v", v, scratch)
	emit("VMOV V%d.D[1], %v", v, spare)
	emit("ORR %v, %v", spare, scratch)
	return scratch
}

// bitValues holds 1, 2, ... 128 twice, once prepareMasks has run.
const bitValues vector = 31

func prepareMasks() {
	emit("MOVD $0x8040201008040201, %v", scratch)
	emit("VDUP %v, V%d.D2", scratch, bitValues)
}

// mask turns 4 or 16 comparisons of singles, which it destroys, into a bit for each lane. Of 4, only the low 16 bits count.
func mask(comparisons []vector, to register) {
	// halve leaves one vector of each two. A single one is paired with itself.
	halve := func(instruction, arrangement string) {
		var left []vector
		for i := 0; i < len(comparisons); i += 2 {
			low, high := comparisons[i], comparisons[min(i+1, len(comparisons)-1)]
			emit("%s V%d.%s, V%d.%[3]s, V%[4]d.%[3]s", instruction, high, arrangement, low)
			left = append(left, low)
		}
		comparisons = left
	}
	halve("VUZP1", "H8")
	halve("VUZP1", "B16")
	for _, v := range comparisons {
		emit("VAND V%d.B16, V%d.B16, V%[2]d.B16", bitValues, v)
	}
	for range 3 {
		halve("VADDP", "B16")
	}
	emit("VMOV V%d.D[0], %v", comparisons[0], to)
}
