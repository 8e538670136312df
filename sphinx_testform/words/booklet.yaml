en:
  form: Form {form}
