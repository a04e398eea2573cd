"""Text tables as spreadsheets and capture software save them."""
