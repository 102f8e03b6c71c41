<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="IndexedContour" class="vtkIndexedContour" label="Indexed Contour">
      <Documentation short_help="Make isosurfaces from an index, or by a fast scan."
                     long_help="Make isosurfaces from an index directory, or by a fast full scan.">
        Makes the isosurfaces of a field, or its contour lines on a flat grid or a surface. Applied
        to an IsoIndex reader, it reads only the meta-cells that the surface crosses. Applied to any
        other data, it scans all cells. The output keeps the input's blocks, and its field data
        tells which way was taken (Method) and what was read.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any-except-field"
                          number_of_components="1"/>
        <InputArrayDomain name="carried" attribute_type="any-except-field" optional="1"/>
        <Documentation>An IsoIndex reader, or any dataset with a field.</Documentation>
      </InputProperty>

      <!-- The names and labels below are those of stock Contour, so that scripts move over. -->
      <StringVectorProperty name="SelectInputScalars" label="Contour By"
                            command="SetInputArrayToProcess" number_of_elements="5"
                            element_types="int int int int str" animateable="0">
        <ArrayListDomain name="array_list" attribute_type="Scalars"
          input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The field to contour. A cell field is averaged to the points. A vector's components and
          its magnitude go by names such as velocity_X and velocity_Magnitude.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="ComputeNormals" command="SetComputeNormals" number_of_elements="1"
                         default_values="1" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Adds normals for smooth shading: from the field's gradient on a structured grid, and from
          the triangles on a mesh.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeGradients" command="SetComputeGradients"
                         number_of_elements="1" default_values="0" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>Adds the field's gradient, on a structured volume.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeScalars" command="SetComputeScalars" number_of_elements="1"
                         default_values="1" animateable="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Adds each point's isovalue, under the field's name.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="OutputPointsPrecision" command="SetOutputPointsPrecision"
                         number_of_elements="1" default_values="2" animateable="0"
                         panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry text="Single" value="0"/>
          <Entry text="Double" value="1"/>
          <Entry text="Same as input" value="2"/>
        </EnumerationDomain>
        <Documentation>
          The precision of the coordinates. An image counts as single. Choose Double for data that
          lies far from the origin.
        </Documentation>
      </IntVectorProperty>

      <!-- These three only let stock Contour's traces and scripts run. -->
      <ProxyProperty name="Locator" command="SetLocator" label="Point Merge Method"
        panel_visibility="never">
        <ProxyGroupDomain name="groups">
          <Group name="incremental_point_locators"/>
        </ProxyGroupDomain>
        <ProxyListDomain name="proxy_list">
          <Proxy group="incremental_point_locators" name="MergePoints"/>
          <Proxy group="incremental_point_locators" name="IncrementalOctreeMergePoints"/>
          <Proxy group="incremental_point_locators" name="NonMergingPointLocator"/>
        </ProxyListDomain>
        <Documentation>Has no effect: points are always welded, by the edges that they lie on.</Documentation>
      </ProxyProperty>

      <IntVectorProperty name="GenerateTriangles" number_of_elements="1" default_values="1"
        animateable="0" panel_visibility="never">
        <BooleanDomain name="bool"/>
        <Documentation>Has no effect: a surface always consists of triangles.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="FastMode" number_of_elements="1" default_values="0" animateable="0"
        panel_visibility="never">
        <BooleanDomain name="bool"/>
        <Documentation>Has no effect: images are always contoured by Flying Edges.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="HTGStrategy3D" label="Contour strategy (3D)" number_of_elements="1"
        default_values="0" animateable="0" panel_visibility="never">
        <EnumerationDomain name="enum">
          <Entry text="Use Voxels" value="0"/>
          <Entry text="Use Decomposed Polyhedra" value="1"/>
        </EnumerationDomain>
        <Documentation>Has no effect: hyper-tree grids are refused.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="UseImplicitArraysHTG" label="Reduce Output Memory Usage"
        number_of_elements="1" default_values="0" animateable="0" panel_visibility="never">
        <BooleanDomain name="bool"/>
        <Documentation>Has no effect: hyper-tree grids are refused.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="WeldBlocks" command="SetWeldBlocks" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Make one surface of all blocks, with no seam where they touch. An index is quick only if it
          was written with Weld Blocks too.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="DropDegenerateTriangles" command="SetDropDegenerateTriangles"
                         number_of_elements="1" default_values="0" animateable="0"
                         panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Leaves out the triangles without area, which arise where samples equal the isovalue. A
          closed surface stays closed.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="GenerateGlobalIds" command="SetGenerateGlobalIds"
                         number_of_elements="1" default_values="0" animateable="0"
                         panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Adds GlobalPointIds. A point that several ranks or partitions have gets the same id in all.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Use32BitIds" command="SetUse32BitIds" label="Use 32 Bit Ids"
        number_of_elements="1" default_values="0" animateable="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Stores the cells with 32-bit ids where they fit, which saves a third of the memory. Some
          of ParaView's filters, such as Subdivide, give wrong results on such cells.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Backend" command="SetBackend" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry text="Auto" value="0"/>
          <Entry text="CPU" value="1"/>
          <Entry text="CUDA" value="2"/>
        </EnumerationDomain>
        <Documentation>
          Where the triangles are made. Auto takes the CPU, and CUDA an NVIDIA GPU. The surface does not depend on it.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfThreads" command="SetNumberOfThreads" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          The most threads to use, or 0 for one on each core. The surface does not depend on it.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ContourValues" label="Isosurfaces" command="SetValue"
                            set_number_command="SetNumberOfContours" repeat_command="1"
                            use_index="1" number_of_elements="0" number_of_elements_per_command="1"
                            animateable="1" panel_widget="isovalue_slider">
        <ArrayRangeDomain name="scalar_range">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
            <Property name="SelectInputScalars" function="ArraySelection"/>
          </RequiredProperties>
        </ArrayRangeDomain>
        <Documentation>
          The isovalues. A sample is inside a surface if it is at least the isovalue.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Isosurfaces">
        <Property name="ContourValues"/>
      </PropertyGroup>

      <IntVectorProperty name="Stride" command="SetStride" number_of_elements="1" default_values="1"
                         panel_visibility="advanced">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>
          Makes the surface of every nth sample of a structured grid. A large volume's index stores
          every fourth sample separately, so multiples of 4 read the least. A mesh is always whole.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="PreviewTriangles" command="SetPreviewTriangles" number_of_elements="1"
                         default_values="400000" animateable="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          While the slider is dragged, a larger surface from an index is shown with a stride that
          leaves about this many triangles. 0 turns previews off.
        </Documentation>
      </IntVectorProperty>

      <!-- The slider sets this. As an internal property it is in no state file, trace or undo step. -->
      <IntVectorProperty name="Preview" command="SetPreview" number_of_elements="1" default_values="0"
                         animateable="0" is_internal="1" panel_visibility="never">
        <Documentation>Whether the surface may be a preview.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="InterpolateFields" command="SetInterpolateFields"
                         number_of_elements="1" default_values="1" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Carries the other point and cell fields onto the surface, to colour it by them. Turn this
          off to read only the contoured field from an index.
        </Documentation>
      </IntVectorProperty>

      <StringVectorProperty name="CarriedFields" command="AddCarriedField"
        clean_command="ClearCarriedFields" repeat_command="1" number_of_elements_per_command="1"
        animateable="0">
        <ArrayListDomain name="array_list" input_domain_name="carried">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
            property="InterpolateFields" value="1"/>
        </Hints>
        <Documentation>
          The fields to put on the surface. With none chosen, all are. From an index, the others are
          not read. A vector's component or magnitude stands for the vector.
        </Documentation>
      </StringVectorProperty>

      <PropertyGroup label="Other Fields (all, if none is ticked)">
        <Property name="InterpolateFields"/>
        <Property name="CarriedFields"/>
      </PropertyGroup>

      <IntVectorProperty name="ViewDependent" command="SetViewDependent" number_of_elements="1"
                         default_values="0" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Reads from an index only what the render view can show, nearest parts first, and follows
          its camera. The Information panel then counts that part, and its field Whole is 0.
          Filters, writers, exports and selections still get the whole surface.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Occlusion" command="SetOcclusion"
                         number_of_elements="1" default_values="2" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry text="None" value="0"/>
          <Entry text="Explicit" value="1"/>
          <Entry text="Implicit" value="2"/>
        </EnumerationDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>
          What hides a meta-cell: nothing but the edges of the view, the triangles made so far, or
          also the regions that lie wholly below and above the isovalue. A translucent surface is
          taken as None.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="BatchSize" command="SetBatchSize"
                         number_of_elements="1" default_values="128" panel_visibility="advanced">
        <IntRangeDomain name="range" min="1"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>
          The meta-cells that are read in file order before their triangles hide others. A large
          meta-cell counts for several: one of 61 cells a side for 14.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="CameraPosition" command="SetCameraPosition"
                            number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>
          While this equals the focal point, the surface follows the render view. Otherwise it is
          culled for this camera, also for filters and writers.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="CameraFocalPoint" command="SetCameraFocalPoint"
                            number_of_elements="3" default_values="0 0 0" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>The point that this camera looks at.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="CameraViewUp" command="SetCameraViewUp"
                            number_of_elements="3" default_values="0 1 0" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>The direction that is up for this camera.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="CameraViewAngle" command="SetCameraViewAngle"
                            number_of_elements="1" default_values="30" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>This camera's vertical angle, in degrees.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="CameraParallelProjection" command="SetCameraParallelProjection"
                         number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>Whether this camera has no perspective.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="CameraParallelScale" command="SetCameraParallelScale"
                            number_of_elements="1" default_values="1" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>Half the height that a parallel camera sees.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="ViewSize" command="SetViewSize"
                         number_of_elements="2" default_values="1920 1080" panel_visibility="advanced">
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="ViewDependent" value="1"/>
        </Hints>
        <Documentation>
          The width and height of this camera's picture in pixels. Culling is exact at this size.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="View">
        <Property name="ViewDependent"/>
        <Property name="Occlusion"/>
        <Property name="BatchSize"/>
        <Property name="CameraPosition"/>
        <Property name="CameraFocalPoint"/>
        <Property name="CameraViewUp"/>
        <Property name="CameraViewAngle"/>
        <Property name="CameraParallelProjection"/>
        <Property name="CameraParallelScale"/>
        <Property name="ViewSize"/>
      </PropertyGroup>

      <IntVectorProperty name="UseRegion" command="SetUseRegion" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Takes only the cells whose bounding box meets the region. From an index, only the
          meta-cells that meet it are read.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Region" command="SetRegion" number_of_elements="6"
                            default_values="0 1 0 1 0 1">
        <BoundsDomain name="bounds" mode="data_bounds">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>The least and the greatest x, then y and then z.</Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Region" panel_widget="region_box">
        <Property name="UseRegion"/>
        <Property name="Region"/>
      </PropertyGroup>

      <DoubleVectorProperty name="FillValue" command="AddFillValue" clean_command="ClearFillValues"
                            repeat_command="1" number_of_elements="0"
                            number_of_elements_per_command="1" animateable="0"
                            panel_visibility="advanced">
        <Documentation>
          Values that stand for missing data, such as -9999 or 1e20. They count as NaN in all fields.
          An index keeps those that it was written with, and needs none here.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Fill Values">
        <Property name="FillValue"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="IsoIndex" icon=":/IsoIndex/IndexedContour.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>

    <SourceProxy name="ExtractActiveCells" class="vtkExtractActiveCells"
                 label="Extract Active Cells">
      <Documentation short_help="Load the cells whose values meet a range."
                     long_help="Load from an index only the cells whose values meet a range.">
        Loads the real cells, with all their fields, whose values meet a range. Applied to an
        IsoIndex reader, it reads only the meta-cells that have such cells. Threshold, Iso Volume,
        Slice and Contour then work on a fraction of the data.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any-except-field"
                          number_of_components="1"/>
        <Documentation>An IsoIndex reader, or any dataset with a field.</Documentation>
      </InputProperty>

      <StringVectorProperty name="Field" command="SetInputArrayToProcess" number_of_elements="5"
                            element_types="int int int int str" animateable="0">
        <ArrayListDomain name="array_list" attribute_type="Scalars">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>
          The field to select by. A cell's range is that of the values at its points, or else its
          own value.
        </Documentation>
      </StringVectorProperty>

      <DoubleVectorProperty name="ValueRange" command="SetValueRange" number_of_elements="2"
                            default_values="-1e300 1e300" panel_widget="double_range">
        <ArrayRangeDomain name="range">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
            <Property name="Field" function="ArraySelection"/>
          </RequiredProperties>
        </ArrayRangeDomain>
        <Documentation>
          The least and the greatest value, both included. It starts as the field's whole range:
          narrow it before the first Apply, or every cell is loaded.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="UseRegion" command="SetUseRegion" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Takes only the cells whose bounding box meets the region. From an index, only the
          meta-cells that meet it are read.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Region" command="SetRegion" number_of_elements="6"
                            default_values="0 1 0 1 0 1">
        <BoundsDomain name="bounds" mode="data_bounds">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </BoundsDomain>
        <Documentation>The least and the greatest x, then y and then z.</Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Region" panel_widget="region_box">
        <Property name="UseRegion"/>
        <Property name="Region"/>
      </PropertyGroup>

      <IntVectorProperty name="NumberOfThreads" command="SetNumberOfThreads" number_of_elements="1"
                         default_values="0" animateable="0" panel_visibility="advanced">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>The most threads to use, or 0 for one on each core.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="FillValue" command="AddFillValue" clean_command="ClearFillValues"
                            repeat_command="1" number_of_elements="0"
                            number_of_elements_per_command="1" animateable="0"
                            panel_visibility="advanced">
        <Documentation>
          Values that stand for missing data, such as -9999 or 1e20. They count as NaN in all fields.
          An index keeps those that it was written with, and needs none here.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Fill Values">
        <Property name="FillValue"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="IsoIndex" icon=":/IsoIndex/ExtractActiveCells.svg"/>
        <Visibility replace_input="2"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
