qel_folder_library(qel_scan qel_audit qel_events qel_evidence qel_store qel_index qel_vectors qel_vocabulary ${CMAKE_DL_LIBS})
