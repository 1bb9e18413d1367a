package dnfio

func readAIGER(s *source) error        { return s.errorAt(0, "AIGER is not read yet") }
func readDecodedAIGER(s *source) error { return readAIGER(s) }
func readBench(s *source) error        { return s.errorAt(0, "bench is not read yet") }
func readBLIF(s *source) error         { return s.errorAt(0, "BLIF is not read yet") }
func readPLA(s *source) error          { return s.errorAt(0, "PLA is not read yet") }
func benchGate([]byte) (int, bool)     { return 0, false }
