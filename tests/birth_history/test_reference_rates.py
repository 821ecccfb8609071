def test_reference_values_hold(reference):
    reference.check("birth_history")
