"""The fibre beam-column solver. All of it but `cache` imports Numba, so the analyses import it only as they run."""
