"""Result files: CSV and Parquet, each with its provenance."""
