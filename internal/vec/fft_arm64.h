// ADD_POWER is the body of fftPowerGo: it adds to register sum the power of the bin that
// 0 + i1 and its mirror image 2 + i3 stand for. quarter holds 0.25 in lane 0.
#define ADD_POWER(sum, cos, sin, quarter) \
	fadd(4, 0, 2); fsub(5, 1, 3); fadd(1, 1, 3); fsub(0, 2, 0);         \
	fmla(4, 1, cos); fmls(4, 0, sin); fmla(5, 1, sin); fmla(5, 0, cos); \
	fmul(4, 4, 4); fmla(4, 5, 5); fmla_lane(sum, 4, quarter, 0)
