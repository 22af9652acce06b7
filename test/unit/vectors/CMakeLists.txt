qel_unit_test(vectors qel_vectors)
